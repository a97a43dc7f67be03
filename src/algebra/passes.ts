import type { SparseRows } from './sparse.js';
import type { TrianglePasses } from './triangle-passes.js';
import type { Reals } from './vectors.js';

/** Samples that are formed side by side. Each takes one column of a panel of this width. */
export const LANES = 16;

/** Positions (i, j) in a square matrix of some order. The sample of u at one of them is uᵢⱼ + uⱼᵢ, also where i = j. */
export interface Slots {
  readonly order: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/**
 * The sparse and entrywise arithmetic under a CPU back end, which BLAS lacks. Arrays come from the same `DenseKernels`,
 * and follow their conventions. A matrix with no `ld…` is contiguous.
 */
export interface Passes extends TrianglePasses {
  fill(n: number, out: Float64Array, value: number): void;
  /** out = alpha a. out may be a. */
  scale(n: number, out: Float64Array, alpha: number, a: Float64Array): void;
  /** out = alpha a + beta b. out may be either. */
  combine(n: number, out: Float64Array, alpha: number, a: Float64Array, beta: number, b: Float64Array): void;

  /** out gets the lower triangle of a, and zeros above it. out may be a. */
  copyLower(n: number, out: Float64Array, a: Float64Array): void;
  /** out = aᵀ, where a has this many rows and columns. */
  transpose(rows: number, columns: number, out: Float64Array, ldo: number, a: Float64Array, lda: number): void;
  /** Copies the lower triangle onto the upper. */
  mirror(n: number, a: Float64Array): void;
  /** out = alpha (a + aᵀ)/2. out may be a. */
  symmetrize(n: number, out: Float64Array, alpha: number, a: Float64Array): void;

  /** c = alpha a b + beta c, for `count` rows of a from `first` on. b and c have `width` columns. */
  // biome-ignore format: a BLAS signature reads best on one line
  multiplyRows(
    a: SparseRows, first: number, count: number, width: number,
    alpha: number, b: Float64Array, ldb: number, beta: number, c: Float64Array, ldc: number,
  ): void;
  /** For each row i of a in turn, rising or falling, row i of x becomes that of a x. */
  substitute(a: SparseRows, backward: boolean, width: number, x: Float64Array): void;
  /** out += aᵀ y. */
  spreadRows(a: SparseRows, y: Float64Array, out: Float64Array): void;

  /** out = the sample of u on the first `count` slots. */
  sample<T extends Reals>(slots: Slots, count: number, u: T, ldu: number, out: T): void;
  /** The adjoint of sampling: adds each value at (i, j) and at (j, i). */
  addSample<T extends Reals>(slots: Slots, values: T, out: T, ldo: number): void;
  /**
   * Column k of out gets the sample of Σ l rᵀ on the first `count` slots. The sum is over `terms` columns of `left`
   * and `right`: k, k + LANES, k + 2 LANES and so on.
   */
  sampleLanes(
    slots: Slots,
    count: number,
    terms: number,
    left: Float64Array,
    right: Float64Array,
    out: Float64Array,
  ): void;
  /** out += the sample of a bᵀ on the first `count` slots, where both have `width` columns. */
  addProductSample(
    slots: Slots,
    count: number,
    width: number,
    a: Float64Array,
    b: Float64Array,
    out: Float64Array,
  ): void;
}
