import type { DenseKernels } from '../dense-kernels.js';
import type { Reals } from '../vectors.js';
import { BlasKernels } from './blas-kernels.js';

/** OpenBLAS inverts a triangle of up to some hundred rows column by column, at half the rate of halving it. */
const INVERSE_LEAF = 32;

const from = <T extends Reals>(array: T, offset: number): T => (offset === 0 ? array : (array.subarray(offset) as T));

/** The two kernels that libraries lack or do slowly, built from those they do well. */
export class BlockedKernels extends BlasKernels implements DenseKernels {
  // biome-ignore format: a BLAS signature reads best on one line
  gemmt<T extends Reals>(
    ta: boolean, tb: boolean, n: number, k: number,
    alpha: number, a: T, lda: number, b: T, ldb: number, beta: number, c: T, ldc: number,
  ): void {
    // Tall bands waste work above the diagonal and low ones repack b more often. The two balance at a multiple of √n.
    const band = Math.max(40, 8 * Math.ceil(0.56 * Math.sqrt(n)));
    for (let i = 0; i < n; i += band) {
      const rows = Math.min(band, n - i);
      this.gemm(ta, tb, rows, i + rows, k, alpha, from(a, ta ? i : i * lda), lda, b, ldb, beta, from(c, i * ldc), ldc);
    }
  }

  /** The lower left block of the inverse is −l22⁻¹ l21 l11⁻¹. */
  override trtri(n: number, l: Float64Array, ldl: number): void {
    if (n <= INVERSE_LEAF) {
      super.trtri(n, l, ldl);
      return;
    }
    const half = 8 * Math.round(n / 16);
    const l21 = from(l, half * ldl);
    const l22 = from(l21, half);
    this.trtri(half, l, ldl);
    this.triangular('trmm', 'right', false, n - half, half, 1, l, ldl, l21, ldl);
    this.triangular('trsm', 'left', false, n - half, half, -1, l22, ldl, l21, ldl);
    this.trtri(n - half, l22, ldl);
  }
}
