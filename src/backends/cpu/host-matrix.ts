import type { Cell, Matrix } from '../backend.js';
import type { DenseKernels } from './dense-kernels.js';

export class HostMatrix implements Matrix {
  private views?: Float64Array[];

  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly batch: number,
    readonly data: Float64Array,
  ) {}

  /** The matrices of the batch. */
  get items(): Float64Array[] {
    const size = this.rows * this.columns;
    this.views ??= Array.from({ length: this.batch }, (_, k) => this.data.subarray(k * size, (k + 1) * size));
    return this.views;
  }
}

export const data = (matrix: Matrix): Float64Array => (matrix as HostMatrix).data;
export const items = (matrix: Matrix): Float64Array[] => (matrix as HostMatrix).items;

export function setCell({ matrix, index }: Cell, value: number): void {
  data(matrix)[index] = value;
}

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
