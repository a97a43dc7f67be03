import type { LoopMemory } from './loops/in-place.js';
import type { Passes } from './passes.js';
import type { Reals } from './vectors.js';

/**
 * The dense arithmetic under a CPU back end: a subset of BLAS and LAPACK, by their names, in row-major order.
 *
 * Every array comes from `float64`, `float32` or `int32`, or is a subarray of one, and one call takes one precision.
 * `ld…` is the distance between rows. Triangular and symmetric arguments are lower: what lies above their diagonal is
 * neither read nor written. With beta = 0 the output is not read. Any dimension may be 0.
 */
export interface DenseKernels {
  readonly name: 'wasm' | 'native';
  readonly description: string;
  readonly threads: number;
  /** The rest of the arithmetic. Any allocation may replace it, so it is not to be kept. */
  readonly passes: Passes;
  /** Where the arrays lie, for compiled loops. */
  readonly arena?: LoopMemory;

  /** Zeros. Throws a `BackendError` when memory runs out. */
  float64(length: number): Float64Array;
  float32(length: number): Float32Array;
  int32(length: number): Int32Array;
  /** Frees every array at once. */
  release(): void;
  close(): void;

  /** c = alpha op(a) op(b) + beta c, where c is m×n and the inner dimension is k. */
  gemm<T extends Reals>(
    ta: boolean,
    tb: boolean,
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: T,
    lda: number,
    b: T,
    ldb: number,
    beta: number,
    c: T,
    ldc: number,
  ): void;
  /** The same for the lower triangle of an n×n result. It may also overwrite entries above the diagonal. */
  gemmt<T extends Reals>(
    ta: boolean,
    tb: boolean,
    n: number,
    k: number,
    alpha: number,
    a: T,
    lda: number,
    b: T,
    ldb: number,
    beta: number,
    c: T,
    ldc: number,
  ): void;
  /** c = alpha op(a) op(a)ᵀ + beta c, where op(a) is n×k. */
  syrk<T extends Reals>(
    ta: boolean,
    n: number,
    k: number,
    alpha: number,
    a: T,
    lda: number,
    beta: number,
    c: T,
    ldc: number,
  ): void;
  /** The m×n matrix b becomes op(l) b or b op(l). */
  trmm<T extends Reals>(
    side: 'left' | 'right',
    tl: boolean,
    m: number,
    n: number,
    l: T,
    ldl: number,
    b: T,
    ldb: number,
  ): void;
  /** The m×n matrix b becomes op(l)⁻¹ b or b op(l)⁻¹. */
  trsm<T extends Reals>(
    side: 'left' | 'right',
    tl: boolean,
    m: number,
    n: number,
    l: T,
    ldl: number,
    b: T,
    ldb: number,
  ): void;

  /** a = l lᵀ in place. False if a pivot is not a positive finite number. */
  potrf(n: number, a: Reals, lda: number): boolean;
  /** l becomes l⁻¹. */
  trtri(n: number, l: Float64Array, ldl: number): void;
  /** l becomes the lower triangle of lᵀ l. */
  lauum(n: number, l: Float64Array, ldl: number): void;
  /** The eigenvalues of a contiguous symmetric a, rising. With `vectors` its rows become the eigenvectors; without, it is destroyed. */
  syev<T extends Reals>(vectors: boolean, n: number, a: T, values: T): void;

  /** y = alpha op(a) x + beta y, where a is m×n before transposing. */
  gemv<T extends Reals>(
    ta: boolean,
    m: number,
    n: number,
    alpha: number,
    a: T,
    lda: number,
    x: T,
    beta: number,
    y: T,
  ): void;
  /** y = a x. */
  symv(n: number, a: Float64Array, lda: number, x: Float64Array, y: Float64Array): void;
  /** x becomes op(l) x. */
  trmv(tl: boolean, n: number, l: Float64Array, ldl: number, x: Float64Array): void;
  /** x becomes op(l)⁻¹ x. */
  trsv<T extends Reals>(tl: boolean, n: number, l: T, ldl: number, x: T): void;
  /** y += alpha x. */
  axpy(n: number, alpha: number, x: Float64Array, y: Float64Array): void;
  dot(n: number, x: Float64Array, y: Float64Array): number;
}
