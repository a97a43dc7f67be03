import type { DenseKernels } from '../../algebra/dense-kernels.js';
import type { Reals } from '../../algebra/vectors.js';
import { type Cell, type Factorization, type Matrix, SINGLE } from '../backend.js';
import { data, setCell } from './host-matrix.js';

/** It factors in place. In f32, each row takes the first half of its room. */
export class CpuFactorization implements Factorization {
  private readonly scales: Float64Array;
  private readonly work: Float64Array;
  private lower: Reals = new Float64Array(0);
  private columns?: Float64Array;

  constructor(
    private readonly kernels: DenseKernels,
    private readonly order: number,
  ) {
    this.scales = kernels.float64(order);
    this.work = kernels.float64(order);
  }

  private get stride(): number {
    return this.lower.length / this.order;
  }

  factor(a: Matrix, { bits, shift }: { bits: number; shift: number }, failed: Cell): void {
    const { order: n, scales } = this;
    const source = data(a);
    for (let i = 0; i < n; i++) scales[i] = source[i * n + i] === 0 ? 1 : 1 / Math.sqrt(source[i * n + i]);
    this.lower = bits <= SINGLE ? asSingle(source) : source;
    const { lower, stride } = this;
    this.kernels.passes.scaleLower(n, lower, stride, source, scales);
    for (let i = 0; i < n; i++) lower[i * stride + i] = 1 + shift;
    const positive = scales.every((scale) => scale > 0) && this.kernels.potrf(n, lower, stride);
    setCell(failed, positive ? 0 : 1);
  }

  solve(b: Matrix): void {
    const { order: n, scales, lower, stride, kernels } = this;
    const width = b.columns;
    const values = data(b);
    if (width > 1 && this.columns?.length !== n * width) this.columns = kernels.float64(n * width);
    const space = width > 1 && this.columns ? this.columns : this.work;
    const x = lower instanceof Float64Array ? space : asSingle(space);

    // Each column is brought to unit size, since f32 has little range.
    const sizes = new Float64Array(width).fill(1e-300);
    for (let i = 0, k = 0; i < n; i++) {
      for (let j = 0; j < width; j++, k++) sizes[j] = Math.max(sizes[j], Math.abs(values[k] * scales[i]));
    }
    for (let i = 0, k = 0; i < n; i++) for (let j = 0; j < width; j++, k++) x[k] = (values[k] * scales[i]) / sizes[j];
    for (const transposed of [false, true]) {
      if (width === 1) kernels.trsv(transposed, n, lower, stride, x);
      else kernels.trsm('left', transposed, n, width, lower, stride, x, width);
    }
    for (let i = 0, k = 0; i < n; i++) for (let j = 0; j < width; j++, k++) values[k] = x[k] * sizes[j] * scales[i];
  }
}

const asSingle = (array: Float64Array): Float32Array =>
  new Float32Array(array.buffer, array.byteOffset, 2 * array.length);
