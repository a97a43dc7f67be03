import type { Constraint, Value } from './constraint.js';
import type { Constant, SparseMatrix } from './grid.js';

export type Scalar = Expression<number>;
export type Vector = Expression<number[]>;
export type Matrix = Expression<number[][]>;

export type ScalarLike = Scalar | number;
export type VectorLike = Vector | ArrayLike<number>;
export type MatrixLike = Matrix | readonly ArrayLike<number>[] | SparseMatrix;
export type Operand = Expression | Constant;

/** An expression or a constant whose value has type V. */
export type Like<V> = V extends number ? ScalarLike : V extends number[] ? VectorLike : MatrixLike;

/**
 * An affine function of a model's variables: a scalar, a vector or a matrix. Expressions never change.
 * In sums and in `eq`, `le` and `ge`, a scalar stands for itself in every entry.
 */
export interface Expression<V extends Value = Value> {
  /** Empty for a scalar, the length of a vector, or the rows and columns of a matrix. */
  readonly shape: readonly number[];
  /** At the last solution: a number, an array, or an array of rows. */
  readonly value: V;

  plus(other: Like<V> | ScalarLike): Expression<V>;
  minus(other: Like<V> | ScalarLike): Expression<V>;
  /** Scales, or multiplies on the right. One of the two sides must be constant. */
  times(factor: ScalarLike): Expression<V>;
  times(vector: VectorLike): V extends number[] ? Scalar : Vector;
  times(matrix: MatrixLike): V extends number[] ? Vector : Matrix;
  /** The sum of the products of matching entries. One of the two sides must be constant. */
  dot(other: Like<V>): Scalar;
  /** The sum of all entries. */
  sum(): Scalar;
  trace(this: Matrix): Scalar;
  transpose(this: Matrix): Matrix;
  /** The diagonal of a square matrix, or the diagonal matrix of a vector. */
  diag(this: Vector | Matrix): V extends number[] ? Matrix : Vector;

  /** An entry, counted from 0. */
  at(this: Vector, index: number): Scalar;
  at(this: Matrix, row: number, column: number): Scalar;
  row(this: Matrix, index: number): Vector;
  column(this: Matrix, index: number): Vector;
  /** The entries, or the rows and columns, with these indices. */
  pick(this: Vector, indices: readonly number[]): Vector;
  pick(this: Matrix, rows: readonly number[], columns: readonly number[]): Matrix;

  /** Equal, at most and at least, entry by entry. */
  eq(other: Like<V> | ScalarLike): Constraint<V>;
  le(other: Like<V> | ScalarLike): Constraint<V>;
  ge(other: Like<V> | ScalarLike): Constraint<V>;
  /** The Euclidean or Frobenius norm is at most `bound`. The dual lists the bound's multiplier first. */
  normLe(bound: ScalarLike): Constraint<number[]>;
  /** this − other is positive semidefinite. */
  succeq(this: Matrix, other: MatrixLike | 0): Constraint<number[][]>;
  /** other − this is positive semidefinite. */
  preceq(this: Matrix, other: MatrixLike | 0): Constraint<number[][]>;
}
