import type { SparseRows } from './sparse.js';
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

/** Sparse symmetric pieces of order n, each a sum of terms l rᵀ, in groups that are sampled side by side. */
export interface LaneGroups {
  readonly order: number;
  /** Piece t is row t of `pieces`, whose columns are slots. With those before it, it uses the first `slotsUsed[t]`. */
  readonly pieces: SparseRows;
  readonly slotRows: Int32Array;
  readonly slotColumns: Int32Array;
  readonly slotsUsed: Int32Array;
  readonly owners: Int32Array;
  /** The terms' vectors. A group has `depth` × `LANES` rows of each, in which its lanes take turns. */
  readonly left: SparseRows;
  readonly right: SparseRows;
  /** For each group: its first piece, how many it has, its first row of terms, and its depth. */
  readonly groups: Int32Array;
}

/** Work memory for so many threads, with this many values each. */
export interface Rooms {
  readonly values: Float64Array;
  readonly count: number;
  readonly length: number;
}

/** The values that a thread needs for groups of this depth, on this many slots: `LANES` of them for each of 64 traces, two bands of images and a panel. */
export const roomLength = (order: number, depth: number, slots: number): number =>
  16 * (64 + 2 * depth * order + Math.max(slots, depth * order));

export interface TrianglePasses {
  /**
   * For each piece Aₜ of the groups and each u ≤ t, adds tr(Aᵤ p Aₜ q) where their owners meet, on every thread. It is
   * `sampleLanes`, `multiplyRows` and `addLanes` in one. False, with nothing done, where those must be called instead.
   */
  addGroups(out: LowerRows, groups: LaneGroups, p: Float64Array, q: Float64Array, rooms: Rooms): boolean;
  /**
   * For t = first + k with k < count, and each u ≤ t, adds entry (u, k) of the panel `traces`, which has `LANES`
   * columns, where `owners[t]` and `owners[u]` meet. No two owners are equal.
   */
  addLanes(out: LowerRows, first: number, count: number, owners: Int32Array, traces: Float64Array): void;
  /** a becomes diag(scales) a diag(scales), which has a unit diagonal. In f32, `NEGLIGIBLE` entries become 0. */
  scaleRows(a: LowerRows, scales: Float64Array): void;
}
