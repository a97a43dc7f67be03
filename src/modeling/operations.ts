import { InputError } from '../errors.js';
import { Affine } from './affine.js';
import { assembleBlocks, combine, gridOf, innerProduct, multiply, requireRank, type Term } from './algebra.js';
import { Membership, type Value } from './constraint.js';
import type { Expression, Matrix, MatrixLike, Operand, Scalar, ScalarLike, Vector, VectorLike } from './expression.js';
import {
  type Constant,
  describe,
  type Grid,
  isSquare,
  matrixOf,
  nest,
  nonzerosOf,
  requireIndex,
  requireSize,
  type Shape,
  type SparseMatrix,
  sameShape,
} from './grid.js';

/** The one class behind `Expression`. It checks at run time the shapes that the interface states as types. */
class GridExpression implements Grid {
  readonly shape: Shape;
  readonly entries: readonly Affine[];

  constructor({ shape, entries }: Grid) {
    this.shape = shape;
    this.entries = entries;
  }

  get value(): Value {
    return nest(this.shape, this.entries.map(evaluate));
  }

  plus(other: Operand): Expression {
    return express(combine('add', [this, termOf(other)], [1, 1]));
  }

  minus(other: Operand): Expression {
    return express(combine('subtract', [this, termOf(other)], [1, -1]));
  }

  times(other: Operand): Expression {
    return express(multiply(this, termOf(other)));
  }

  dot(other: Operand): Scalar {
    return express(innerProduct(this, termOf(other)));
  }

  sum(): Scalar {
    return express({
      shape: [],
      entries: [
        new Affine(
          this.entries,
          this.entries.map(() => 1),
        ),
      ],
    });
  }

  trace(): Scalar {
    if (!isSquare(this.shape)) throw new InputError(`trace needs a square matrix, not ${describe(this.shape)}`);
    return this.diag().sum();
  }

  transpose(): Matrix {
    requireRank(this, 2, 'transpose');
    const [rows, columns] = this.shape;
    return express(matrixOf(columns, rows, (j, i) => this.entries[i * columns + j]));
  }

  diag(): Expression {
    const { shape, entries } = this;
    const [n] = shape;
    if (shape.length === 1) return express(matrixOf(n, n, (i, j) => (i === j ? entries[i] : Affine.ZERO)));
    if (isSquare(shape)) return vectorOf(Array.from({ length: n }, (_, i) => entries[i * n + i]));
    throw new InputError(`diag needs a vector or a square matrix, not ${describe(shape)}`);
  }

  at(...indices: number[]): Scalar {
    return express({ shape: [], entries: [this.entry(...indices)] });
  }

  row(i: number): Vector {
    requireRank(this, 2, 'row');
    return vectorOf(Array.from({ length: this.shape[1] }, (_, j) => this.entry(i, j)));
  }

  column(j: number): Vector {
    requireRank(this, 2, 'column');
    return vectorOf(Array.from({ length: this.shape[0] }, (_, i) => this.entry(i, j)));
  }

  pick(rows: readonly number[], columns?: readonly number[]): Expression {
    if (!columns) return vectorOf(Array.from(rows, (i) => this.entry(i)));
    return express(
      matrixOf(requireSize(rows.length), requireSize(columns.length), (i, j) => this.entry(rows[i], columns[j])),
    );
  }

  eq(other: Operand): Membership {
    return new Membership('zero', this.compare(other, 1));
  }

  le(other: Operand): Membership {
    return new Membership('nonnegative', this.compare(other, -1));
  }

  ge(other: Operand): Membership {
    return new Membership('nonnegative', this.compare(other, 1));
  }

  normLe(bound: Operand): Membership {
    const { shape, entries } = gridOf(termOf(bound));
    if (shape.length > 0)
      throw new InputError(`the norm of ${describe(this.shape)} needs a scalar bound, not ${describe(shape)}`);
    return new Membership('second-order', { shape: [1 + this.entries.length], entries: entries.concat(this.entries) });
  }

  succeq(other: Operand): Membership {
    return this.matrixInequality(other, 1);
  }

  preceq(other: Operand): Membership {
    return this.matrixInequality(other, -1);
  }

  /** JavaScript's own operators would silently give NaN or false. */
  valueOf(): never {
    throw new InputError('operators do not work on expressions: use plus, minus, times, eq, le and ge, or read value');
  }

  toString(): string {
    return `[expression: ${describe(this.shape)}]`;
  }

  private compare(other: Operand, sign: number): Grid {
    return combine('compare', [this, termOf(other)], [sign, -sign]);
  }

  private matrixInequality(other: Operand, sign: number): Membership {
    // A number other than 0 could mean a multiple of the identity or of the matrix of ones.
    const { shape } = termOf(other);
    if (!isSquare(this.shape) || !(other === 0 || sameShape(shape, this.shape))) {
      throw new InputError(
        `a matrix inequality needs square matrices of one size, or 0 on the right, not ${describe(this.shape)} and ${describe(shape)}`,
      );
    }
    return new Membership('semidefinite', this.compare(other, sign));
  }

  private entry(...indices: number[]): Affine {
    const { shape } = this;
    if (indices.length !== shape.length)
      throw new InputError(
        `${describe(shape)} takes ${['no index', 'one index', 'two indices'][shape.length]}, not ${indices.length}`,
      );
    return this.entries[
      indices.reduce((place, index, k) => place * shape[k] + requireIndex(index, shape[k], shape), 0)
    ];
  }
}

export const express = <E = Expression>(grid: Grid): E => new GridExpression(grid) as E;
export const termOf = (operand: Operand): Term =>
  operand instanceof GridExpression ? operand : nonzerosOf(operand as Constant);
const vectorOf = (entries: Affine[]): Vector => express({ shape: [requireSize(entries.length)], entries });

function evaluate(entry: Affine): number {
  const { parts, weights } = entry.flatten();
  return parts.reduce((total, { coordinate }, k) => {
    if (!coordinate) return total + weights[k];
    const { values, name } = coordinate.variable;
    if (values) return total + weights[k] * values[coordinate.index];
    throw new InputError(`${name ?? 'a variable'} has no value: it was not part of a solve that found a solution`);
  }, 0);
}

/** Numbers as an expression, so that they can stand on the left of an operation. */
export function constant(value: number): Scalar;
export function constant(value: ArrayLike<number>): Vector;
export function constant(value: readonly ArrayLike<number>[] | SparseMatrix): Matrix;
export function constant(value: Constant): Expression {
  return express(gridOf(termOf(value)));
}

export function identity(order: number): Matrix {
  return express(matrixOf(requireSize(order), order, (i, j) => Affine.of(Number(i === j))));
}

/** The sum of a list. The sum of none is 0. */
export function sum(terms: readonly ScalarLike[]): Scalar;
export function sum(terms: readonly (VectorLike | ScalarLike)[]): Vector;
export function sum(terms: readonly (MatrixLike | ScalarLike)[]): Matrix;
export function sum(terms: readonly Operand[]): Expression {
  return express(
    combine(
      'add',
      listOf(terms, 'sum').map(termOf),
      Array.from(terms, () => 1),
    ),
  );
}

/** The product of factors from left to right, all but one of them constant. Sparse matrices stay sparse. */
export function product(left: VectorLike, right: VectorLike): Scalar;
export function product(left: VectorLike, middle: MatrixLike, right: VectorLike): Scalar;
export function product(left: MatrixLike, right: VectorLike): Vector;
export function product(left: VectorLike, right: MatrixLike): Vector;
export function product(...factors: MatrixLike[]): Matrix;
export function product(...factors: Operand[]): Expression;
export function product(...factors: Operand[]): Expression {
  return express(gridOf(factors.length > 0 ? factors.map(termOf).reduce((a, b) => multiply(a, b)) : termOf(1)));
}

/** Scalars and vectors end to end. */
export function stack(parts: readonly (ScalarLike | VectorLike)[]): Vector {
  const grids = listOf(parts, 'stack').map((part) => gridOf(termOf(part)));
  const matrix = grids.find(({ shape }) => shape.length === 2);
  if (matrix) throw new InputError(`stack takes scalars and vectors, not ${describe(matrix.shape)}; use blocks`);
  return vectorOf(grids.flatMap(({ entries }) => entries));
}

/** A matrix from rows of blocks. A vector is a column or a row, whichever fits, and 0 is zeros of any size. */
export function blocks(rows: readonly (readonly Operand[])[]): Matrix {
  const cell = (block: Operand): Grid | null => (block === 0 ? null : gridOf(termOf(block)));
  return express(assembleBlocks(listOf(rows, 'blocks').map((row) => listOf(row, 'each row of blocks').map(cell))));
}

function listOf<T>(list: readonly T[], user: string): readonly T[] {
  if (Array.isArray(list)) return list;
  throw new InputError(`${user} takes an array`);
}
