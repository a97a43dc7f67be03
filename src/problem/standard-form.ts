/** Compressed rows: row i holds positions `starts[i]` to `starts[i + 1]`, by rising column, with no repeat or zero. */
export interface SparseRows {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** The coordinates of x, in this order. Second-order cones have at least two, and blocks an order of at least two. */
export interface ConeLayout {
  readonly free: number;
  readonly nonnegative: number;
  readonly secondOrder: readonly number[];
  readonly semidefinite: readonly number[];
}

/**
 * The pair that the algorithms solve:
 *
 *     min ⟨c, x⟩ + offset,  A x = b,  x in K          max bᵀy + offset,  Aᵀy + s = c,  s in K*.
 *
 * Semidefinite blocks are packed as in `Problem`: an entry off the diagonal counts twice in ⟨c, x⟩, A x and norms.
 */
export interface StandardForm {
  readonly cones: ConeLayout;
  readonly A: SparseRows;
  readonly b: Float64Array;
  readonly c: Float64Array;
  readonly offset: number;
}

export interface Point {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly s: Float64Array;
}

/** A restatement of a standard form that is easier to solve, and the way back. */
export interface Reduction {
  readonly form: StandardForm;
  /** The new primal is the old dual, with the objective negated. */
  readonly dualized: boolean;
  /** A `ray` is a certificate of infeasibility: it is mapped with b and c taken as zero. */
  undo(point: Point, ray: boolean): Point;
}
