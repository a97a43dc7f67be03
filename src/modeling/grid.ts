import { InputError } from '../errors.js';
import { Affine } from './affine.js';

/** Empty for a scalar, the length of a vector, or the rows and columns of a matrix. */
export type Shape = readonly number[];

/** Affine entries in a shape, row by row. */
export interface Grid {
  readonly shape: Shape;
  readonly entries: readonly Affine[];
}

/** A constant matrix by its nonzero entries, counted from 0. Repeated entries add up. */
export interface SparseMatrix {
  readonly shape: readonly [rows: number, columns: number];
  readonly entries: readonly (readonly [row: number, column: number, value: number])[];
}

export type Constant = number | ArrayLike<number> | readonly ArrayLike<number>[] | SparseMatrix;

/** The nonzero entries of a constant of any shape, by their place when it is read row by row. */
export interface Nonzeros {
  readonly shape: Shape;
  readonly places: number[];
  readonly values: number[];
}

export function describe(shape: Shape): string {
  if (shape.length === 0) return 'a scalar';
  return shape.length === 1 ? `a vector of length ${shape[0]}` : `a ${shape[0]}×${shape[1]} matrix`;
}

export const entryCount = (shape: Shape): number => (shape[0] ?? 1) * (shape[1] ?? 1);
export const sameShape = (a: Shape, b: Shape): boolean => a.length === b.length && a[0] === b[0] && a[1] === b[1];
export const isSquare = (shape: Shape): boolean => shape.length === 2 && shape[0] === shape[1];

export function mismatch(verb: string, a: Shape, b: Shape): InputError {
  return new InputError(`cannot ${verb} ${describe(a)} and ${describe(b)}`);
}

export function requireSize(size: number): number {
  if (Number.isInteger(size) && size >= 1) return size;
  throw new InputError(`a size must be a whole number of at least 1, not ${size}`);
}

export function requireIndex(index: number, limit: number, shape: Shape): number {
  if (Number.isInteger(index) && index >= 0 && index < limit) return index;
  throw new InputError(`index ${index} is outside ${describe(shape)}; indices count from 0`);
}

export function matrixOf<T>(
  rows: number,
  columns: number,
  entry: (i: number, j: number) => T,
): { shape: Shape; entries: T[] } {
  const entries: T[] = [];
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) entries.push(entry(i, j));
  return { shape: [rows, columns], entries };
}

/** Numbers in a shape, as the user sees them: a number, an array, or an array of rows. */
export function nest(shape: Shape, values: ArrayLike<number>): number | number[] | number[][] {
  const run = (first: number, length: number): number[] => Array.from({ length }, (_, k) => values[first + k]);
  if (shape.length < 2) return shape.length === 0 ? values[0] : run(0, shape[0]);
  return Array.from({ length: shape[0] }, (_, i) => run(i * shape[1], shape[1]));
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

export function nonzerosOf(constant: Constant): Nonzeros {
  const places: number[] = [];
  const values: number[] = [];
  const add = (place: number, value: unknown): void => {
    if (typeof value !== 'number' || !Number.isFinite(value)) {
      const found =
        typeof value === 'string' ? 'text' : typeof value === 'object' && value ? 'an object' : String(value);
      throw new InputError(`expected a finite number but found ${found}; to join expressions, use stack or blocks`);
    }
    if (value === 0) return;
    places.push(place);
    values.push(value);
  };
  let shape: Shape = [];
  if (isList(constant)) {
    const first: unknown = constant[0];
    shape = [constant.length, ...(isList(first) ? [first.length] : [])].map(requireSize);
    for (let i = 0; i < shape[0]; i++) {
      const row: unknown = constant[i];
      if (shape.length === 1) add(i, row);
      else if (isList(row) && row.length === shape[1])
        for (let j = 0; j < row.length; j++) add(i * shape[1] + j, row[j]);
      else
        throw new InputError(
          `row ${i} of a matrix is ${describe(isList(row) ? [row.length] : [])}, but row 0 is ${describe([shape[1]])}`,
        );
    }
  } else if (typeof constant === 'object' && isList(constant?.shape) && isList(constant.entries)) {
    shape = [constant.shape[0], constant.shape[1]].map(requireSize);
    for (const [i, j, value] of constant.entries)
      add(requireIndex(i, shape[0], shape) * shape[1] + requireIndex(j, shape[1], shape), value);
  } else add(0, constant);
  return { shape, places, values };
}

export function denseValues({ shape, places, values }: Nonzeros): Float64Array {
  const dense = new Float64Array(entryCount(shape));
  for (let k = 0; k < places.length; k++) dense[places[k]] += values[k];
  return dense;
}

/** Whether a square grid is symmetric but for rounding, as Aᵀ P A is. If not, where. */
export function findAsymmetry({ shape: [n], entries }: Grid): [row: number, column: number] | undefined {
  const allowed = 1e-12 * entries.reduce((largest, entry) => Math.max(largest, entry.magnitude()), 0);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const pair = [entries[i * n + j], entries[j * n + i]];
      if (pair[0] !== pair[1] && new Affine(pair, [1, -1]).magnitude() > allowed) return [i, j];
    }
  }
  return undefined;
}
