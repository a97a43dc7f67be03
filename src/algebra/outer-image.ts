import type { Scratch } from './scratch.js';

/** out += alpha l rᵀ b, where b and out have n rows and `width` columns. out may be b. */
// biome-ignore format: a BLAS signature reads best on one line
export function addOuterImage(
  scratch: Scratch, n: number, width: number,
  alpha: number, l: Float64Array, r: Float64Array, b: Float64Array, out: Float64Array,
): void {
  const { kernels } = scratch;
  if (width === 1) {
    kernels.axpy(n, alpha * kernels.dot(n, r, b), l, out);
    return;
  }
  const row = scratch.float64('outer row', width);
  kernels.gemv(true, n, width, 1, b, width, r, 0, row);
  kernels.gemm(false, false, n, width, 1, alpha, l, 1, row, width, 1, out, width);
}
