import { InputError } from '../../errors.js';
import {
  combine,
  entrywiseProduct,
  innerProduct,
  kronecker,
  multiply,
  negate,
  reciprocal,
  total,
} from '../affine/algebra.js';
import {
  diagonal,
  partialTrace,
  partialTranspose,
  type Range,
  reshape,
  select,
  slice,
  transpose,
} from '../affine/arrange.js';
import { conjugate, imaginary, joinParts, mapParts, multiplyParts, nestParts, type Parts } from '../affine/complex.js';
import { type Constant, readConstant } from '../affine/data.js';
import { Grid } from '../affine/grid.js';
import { INSPECT, print } from '../affine/print.js';
import {
  BYTES_PER_PART,
  describe,
  isSquare,
  mismatch,
  requireRank,
  requireRoom,
  requireSquare,
  type Shape,
  sameShape,
} from '../affine/shape.js';
import type { Condition } from '../conic/condition.js';
import { Comparison, MatrixInequality, NormBound } from '../conic/relations.js';

/** The one class behind all kinds of expression. It checks at run time what their interfaces state as types. */
export class GridExpression {
  readonly shape: Shape;

  constructor(readonly parts: Parts) {
    this.shape = parts.re.shape;
  }

  get value(): unknown {
    const { re, im } = this.parts;
    return nestParts(this.shape, re.values(), im?.values());
  }

  set value(_: unknown) {
    throw new InputError('only a parameter can be given a value: make one with model.parameter(value)');
  }

  plus(other: unknown): GridExpression {
    return new GridExpression(joinParts([this.parts, partsOf(other)], (grids) => combine('add', grids, [1, 1])));
  }

  minus(other: unknown): GridExpression {
    return new GridExpression(joinParts([this.parts, partsOf(other)], (grids) => combine('subtract', grids, [1, -1])));
  }

  neg(): GridExpression {
    return this.map(negate);
  }

  times(other: unknown): GridExpression {
    return this.product(other, multiply);
  }

  div(divisor: unknown): GridExpression {
    const factor = reciprocal(realGridOf(divisor, 'a divisor'));
    return this.map((grid) => multiply(grid, factor));
  }

  hadamard(other: unknown): GridExpression {
    return this.product(other, entrywiseProduct);
  }

  kron(other: unknown): GridExpression {
    return this.product(other, kronecker);
  }

  dot(other: unknown): GridExpression {
    return new GridExpression(multiplyParts(this.parts, partsOf(other), innerProduct, -1));
  }

  sum(): GridExpression {
    return this.map(total);
  }

  trace(): GridExpression {
    requireSquare(this.shape, 'trace');
    return this.diag().sum();
  }

  transpose(): GridExpression {
    return this.map(transpose);
  }

  diag(): GridExpression {
    return this.map(diagonal);
  }

  partialTrace(dimensions: readonly number[], subsystem: number): GridExpression {
    return this.map((grid) => partialTrace(grid, dimensions, subsystem));
  }

  partialTranspose(dimensions: readonly number[], subsystem: number): GridExpression {
    return this.map((grid) => partialTranspose(grid, dimensions, subsystem));
  }

  real(): GridExpression {
    return new GridExpression({ re: this.parts.re });
  }

  imag(): GridExpression {
    return new GridExpression({ re: imaginary(this.parts) });
  }

  conj(): GridExpression {
    return new GridExpression(conjugate(this.parts));
  }

  adjoint(): GridExpression {
    return this.transpose().conj();
  }

  at(...indices: number[]): GridExpression {
    return this.map((grid) => select(grid, indices));
  }

  row(i: number): GridExpression {
    requireRank(this.shape, 2, 'row');
    return this.map((grid) => select(grid, [i, indicesBelow(this.shape[1])]));
  }

  column(j: number): GridExpression {
    requireRank(this.shape, 2, 'column');
    return this.map((grid) => select(grid, [indicesBelow(this.shape[0]), j]));
  }

  pick(rows: readonly number[], columns?: readonly number[]): GridExpression {
    return this.map((grid) => select(grid, columns ? [rows, columns] : [rows]));
  }

  slice(first?: unknown, second?: unknown): GridExpression {
    if (this.shape.length === 0) throw new InputError('slice needs a vector or a matrix, not a scalar');
    const ranges = (this.shape.length === 1 ? [[first, second]] : [first, second]) as Range[];
    return this.map((grid) => slice(grid, ranges));
  }

  reshape(...shape: number[]): GridExpression {
    return this.map((grid) => reshape(grid, shape));
  }

  eq(other: unknown): Condition {
    return new Comparison(this.parts, '=', partsOf(other));
  }

  le(other: unknown): Condition {
    return new Comparison(this.parts, '≤', partsOf(other));
  }

  ge(other: unknown): Condition {
    return new Comparison(this.parts, '≥', partsOf(other));
  }

  normLe(bound: unknown): Condition {
    return new NormBound(this.parts, partsOf(bound));
  }

  succeq(other: unknown): Condition {
    return new MatrixInequality(this.parts, '⪰', this.otherSide(other));
  }

  preceq(other: unknown): Condition {
    return new MatrixInequality(this.parts, '⪯', this.otherSide(other));
  }

  /** JavaScript's own operators would silently give NaN or false. */
  valueOf(): never {
    throw new InputError('operators do not work on expressions: use plus, minus, times, eq, le and ge, or read value');
  }

  toString(): string {
    return print(this.parts);
  }

  [INSPECT](): string {
    return this.toString();
  }

  private map(operation: (grid: Grid) => Grid): GridExpression {
    return new GridExpression(mapParts(this.parts, operation));
  }

  private product(other: unknown, times: (a: Grid, b: Grid) => Grid): GridExpression {
    return new GridExpression(multiplyParts(this.parts, partsOf(other), times));
  }

  private otherSide(other: unknown): Parts {
    const parts = partsOf(other);
    // A number other than 0 could mean a multiple of the identity or of the matrix of ones.
    if (isSquare(this.shape) && (other === 0 || sameShape(parts.re.shape, this.shape))) return parts;
    const found = `${describe(this.shape)} and ${describe(parts.re.shape)}`;
    throw new InputError(`a matrix inequality needs square matrices of one size, or 0 on the right, not ${found}`);
  }
}

function indicesBelow(length: number): Int32Array {
  requireRoom(BYTES_PER_PART * length, [length]);
  return new Int32Array(length).map((_, k) => k);
}

export const express = <E>(parts: Parts): E => new GridExpression(parts) as E;

/** Reads an expression, or a user's real or complex numbers. */
export function partsOf(operand: unknown): Parts {
  if (operand instanceof GridExpression) return operand.parts;
  if (typeof operand !== 'object' || operand === null || !('re' in operand && 'im' in operand))
    return { re: readConstant(operand as Constant) };
  const [re, im] = [realGridOf(operand.re, 'a real part'), realGridOf(operand.im, 'an imaginary part')];
  if (sameShape(re.shape, im.shape)) return { re, im };
  if (operand.im === 0) return { re, im: Grid.zeros(re.shape) };
  if (operand.re === 0) return { re: Grid.zeros(im.shape), im };
  throw mismatch('take as real and imaginary parts', re.shape, im.shape);
}

export function realGridOf(operand: unknown, role: string): Grid {
  const { re, im } = partsOf(operand);
  if (im) throw new InputError(`${role} must be real, and this is complex: take real() of it`);
  return re;
}
