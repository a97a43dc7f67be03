import type { DenseKernels, Reals } from '../cpu/dense-kernels.js';
import { BlasKernels } from './blas-kernels.js';

const PRODUCT_LEAF = 96;

/** Splits near the middle, on a multiple of every common register tile. */
const half = (n: number): number => 16 * Math.round(n / 32);
const from = <T extends Reals>(array: T, offset: number): T => array.subarray(offset) as T;

/** Kernels that halve their triangle, so that nearly all the work is the library's best routine, the product. */
export class RecursiveKernels extends BlasKernels implements DenseKernels {
  // biome-ignore format: a BLAS signature reads best on one line
  gemmt<T extends Reals>(
    ta: boolean, tb: boolean, n: number, k: number,
    alpha: number, a: T, lda: number, b: T, ldb: number, beta: number, c: T, ldc: number,
  ): void {
    if (n <= PRODUCT_LEAF) {
      this.gemm(ta, tb, n, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
      return;
    }
    const h = half(n);
    const a2 = from(a, ta ? h : h * lda);
    const b2 = from(b, tb ? h * ldb : h);
    this.gemmt(ta, tb, h, k, alpha, a, lda, b, ldb, beta, c, ldc);
    this.gemm(ta, tb, n - h, h, k, alpha, a2, lda, b, ldb, beta, from(c, h * ldc), ldc);
    this.gemmt(ta, tb, n - h, k, alpha, a2, lda, b2, ldb, beta, from(c, h * ldc + h), ldc);
  }
}
