import type { Reals } from './vectors.js';

/** A lower triangle in one precision, whose rows lie anywhere within some arrays. */
export interface LowerRows {
  readonly arrays: readonly Reals[];
  /** The byte at which each row begins in its array's buffer. */
  readonly addresses: Int32Array;
  row(i: number): Reals;
}

/** Smaller entries change nothing in f32 beside a unit diagonal, and their products would be slow subnormals. */
export const NEGLIGIBLE = 1e-12;

export interface TrianglePasses {
  /**
   * For t = first + k with k < count, and each u ≤ t, adds entry (u, k) of the panel `traces`, which has `LANES`
   * columns, where `owners[t]` and `owners[u]` meet. No two owners are equal.
   */
  addLanes(out: LowerRows, first: number, count: number, owners: Int32Array, traces: Float64Array): void;
  /** a becomes diag(scales) a diag(scales), which has a unit diagonal. In f32, `NEGLIGIBLE` entries become 0. */
  scaleRows(a: LowerRows, scales: Float64Array): void;
}
