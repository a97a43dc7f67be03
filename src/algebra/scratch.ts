import type { DenseKernels } from './dense-kernels.js';

/** Named work arrays that grow on demand, and hold whatever their last user left. */
export class Scratch {
  private readonly doubles = new Map<string, Float64Array>();
  private readonly singles = new Map<string, Float32Array>();
  private readonly integers = new Map<string, Int32Array>();

  constructor(readonly kernels: DenseKernels) {}

  float64(name: string, length: number): Float64Array {
    return atLeast(this.doubles, name, length, this.kernels, 'float64');
  }

  float32(name: string, length: number): Float32Array {
    return atLeast(this.singles, name, length, this.kernels, 'float32');
  }

  int32(name: string, length: number): Int32Array {
    return atLeast(this.integers, name, length, this.kernels, 'int32');
  }
}

function atLeast<T extends { length: number }, Kind extends string>(
  arrays: Map<string, T>,
  name: string,
  length: number,
  kernels: Record<NoInfer<Kind>, (length: number) => T>,
  kind: Kind,
): T {
  let array = arrays.get(name);
  if (!array || array.length < length) {
    // Nothing is freed before `release`, so growth is geometric.
    array = kernels[kind](Math.max(length, 2 * (array?.length ?? 0)));
    arrays.set(name, array);
  }
  return array;
}
