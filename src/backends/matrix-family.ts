/**
 * m sparse symmetric matrices A₀ … Aₘ₋₁, each spread over a batch of equal-sized blocks.
 * A piece is the part of one Aᵢ in one block. Each piece names the cheapest formula for its share of a Gram matrix.
 */
export interface MatrixFamily {
  readonly count: number;
  readonly order: number;
  readonly batch: number;
  /** Block k holds the pieces from `blockStarts[k]` to `blockStarts[k + 1]`, by rising owner. */
  readonly blockStarts: Int32Array;
  /** The i of each piece. */
  readonly owners: Int32Array;
  readonly formulas: Uint8Array;
  /** Each piece's lower triangle (row ≥ column), by rows, whatever its formula. */
  readonly entries: {
    readonly starts: Int32Array;
    readonly rows: Int32Array;
    readonly columns: Int32Array;
    readonly values: Float64Array;
  };
  /** A `RANK_ONE` piece also equals weight v vᵀ, to rounding, with this sparse v. Other pieces have an empty range. */
  readonly factors: {
    readonly starts: Int32Array;
    readonly indices: Int32Array;
    readonly values: Float64Array;
    readonly weights: Float64Array;
  };
}

/** Sum over pairs of entries. */
export const SPARSE = 0;
/** Form p v and q v, then take inner products. */
export const RANK_ONE = 1;
/** Form p Aⱼ q by matrix products, then take inner products. */
export const DENSE = 2;
