/** Arrays of double-double numbers, and the loops over them that allocate nothing. */
import type { Cell, Matrix } from '../backend.js';
import { productError, type Wide } from './double-double.js';

/** Number i has its high part at 2i and its low part at 2i + 1. */
export type Pairs = Float64Array;

export const zeros = (count: number): Pairs => new Float64Array(2 * count);
export const countOf = (a: Pairs): number => a.length >> 1;
export const range = (a: Pairs, first: number, count: number): Pairs => a.subarray(2 * first, 2 * (first + count));
export const get = (a: Pairs, i: number): Wide => ({ hi: a[2 * i], lo: a[2 * i + 1] });

export function put(out: Pairs, i: number, value: Wide): void {
  out[2 * i] = value.hi;
  out[2 * i + 1] = value.lo;
}

export function tabulate(out: Pairs, entry: (i: number) => Wide): Pairs {
  for (let i = 0, count = countOf(out); i < count; i++) put(out, i, entry(i));
  return out;
}

export function widen(values: Float64Array): Pairs {
  const out = zeros(values.length);
  for (let i = 0; i < values.length; i++) out[2 * i] = values[i];
  return out;
}

/** out[k] += a[i] b[j]. Numbers are passed by place, because a call that is not inlined would box them. */
export function addProduct(out: Pairs, k: number, a: Pairs, i: number, b: Pairs, j: number): void {
  const aHi = a[2 * i];
  const bHi = b[2 * j];
  const product = aHi * bHi;
  const error = productError(aHi, bHi, product) + (aHi * b[2 * j + 1] + a[2 * i + 1] * bHi);
  const old = out[2 * k];
  const sum = old + product;
  const part = sum - old;
  const rest = old - (sum - part) + (product - part) + (out[2 * k + 1] + error);
  const hi = sum + rest;
  out[2 * k] = hi;
  out[2 * k + 1] = rest - (hi - sum);
}

const register = zeros(1);

/** out += factor x. */
export function addMultiple(out: Pairs, factor: Wide, x: Pairs): void {
  put(register, 0, factor);
  for (let i = 0, count = countOf(out); i < count; i++) addProduct(out, i, register, 0, x, i);
}

export function dot(a: Pairs, b: Pairs): Wide {
  register[0] = register[1] = 0;
  for (let i = 0, count = countOf(a); i < count; i++) addProduct(register, 0, a, i, b, i);
  return get(register, 0);
}

export class WideMatrix implements Matrix {
  readonly pairs: Pairs;

  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly batch: number,
  ) {
    this.pairs = zeros(rows * columns * batch);
  }
}

export const pairsOf = (matrix: Matrix): Pairs => (matrix as WideMatrix).pairs;

/** Matrix k of a batch. */
export function member(matrix: Matrix, k: number): Pairs {
  const size = matrix.rows * matrix.columns;
  return range(pairsOf(matrix), k * size, size);
}

export const setCell = ({ matrix, index }: Cell, value: Wide): void => put(pairsOf(matrix), index, value);
