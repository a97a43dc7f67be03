import { InputError } from '../../errors.js';
import { quote } from '../../problem/quote.js';
import { Grid, sortingOrder } from './grid.js';
import { describe, entryCount, requireIndex, requireSize, type Shape } from './shape.js';

/** A constant matrix by its nonzero entries, counted from 0. Repeated entries add up. */
export interface SparseMatrix {
  readonly shape: readonly [rows: number, columns: number];
  readonly entries: readonly (readonly [row: number, column: number, value: number])[];
}

export type Constant = number | ArrayLike<number> | readonly ArrayLike<number>[] | SparseMatrix;

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

/** What the author of a wrong entry probably meant. */
function hintFor(value: unknown): string {
  if (value === Infinity || value === -Infinity) return '; only the bounds of a declaration may be infinite';
  if (typeof value !== 'object' || value === null) return '';
  if ('entries' in value && !isList(value) && !('value' in value))
    return '; a sparse matrix is { shape: [rows, columns], entries: [[row, column, value], …] }';
  if ('shape' in value && 'value' in value) return '; to join expressions, use stack or blocks';
  if ('degree' in value) return '; a polynomial must stand on the left, as in p.plus(q) or p.times(t)';
  if ('im' in value || 're' in value) return '; complex data is { re, im }, with two whole arrays';
  return '';
}

function wrongEntry(value: unknown, place: number, shape: Shape): InputError {
  const index = shape.length === 2 ? `(${Math.floor(place / shape[1])}, ${place % shape[1]})` : place;
  const where = shape.length > 0 ? ` at entry ${index} of ${describe(shape)}` : '';
  return new InputError(`expected a finite number but found ${quote(value)}${where}${hintFor(value)}`);
}

function shapeOf(constant: Constant): Shape {
  if (isList(constant)) {
    const first: unknown = constant[0];
    return [constant.length, ...(isList(first) ? [first.length] : [])].map(requireSize);
  }
  const sparse = typeof constant === 'object' && isList(constant?.shape) && isList(constant.entries);
  return sparse ? [constant.shape[0], constant.shape[1]].map(requireSize) : [];
}

function visitEntries(constant: Constant, shape: Shape, visit: (place: number, value: unknown) => void): void {
  const [rows, columns] = shape;
  if (shape.length === 0) visit(0, constant);
  else if (!isList(constant)) {
    for (const [i, j, value] of (constant as SparseMatrix).entries)
      visit(requireIndex(i, rows, shape) * columns + requireIndex(j, columns, shape), value);
  } else {
    for (let i = 0; i < rows; i++) {
      const row: unknown = constant[i];
      if (shape.length === 1) visit(i, row);
      else if (isList(row) && row.length === columns) for (let j = 0; j < columns; j++) visit(i * columns + j, row[j]);
      else {
        const found = describe(isList(row) ? [row.length] : []);
        throw new InputError(`row ${i} of a matrix is ${found}, but row 0 is ${describe([columns])}`);
      }
    }
  }
}

/** A checked copy of a user's numbers, without the zeros. */
export function readConstant(constant: Constant, accepts: (value: number) => boolean = Number.isFinite): Grid {
  const shape = shapeOf(constant);
  const places: number[] = [];
  const values: number[] = [];
  visitEntries(constant, shape, (place, value) => {
    if (typeof value !== 'number' || !accepts(value)) throw wrongEntry(value, place, shape);
    if (value === 0) return;
    places.push(place);
    values.push(value);
  });
  return shape.length === 0 || isList(constant)
    ? Grid.ofNumbers(shape, values, places)
    : mergedNumbers(shape, values, places);
}

/** Numbers in any order. Those at one place add up. */
export function mergedNumbers(shape: Shape, values: readonly number[], places: readonly number[]): Grid {
  const distinct: number[] = [];
  const totals: number[] = [];
  for (const k of sortingOrder(places, entryCount(shape)) ?? places.keys()) {
    if (places[k] === distinct.at(-1)) totals[totals.length - 1] += values[k];
    else {
      distinct.push(places[k]);
      totals.push(values[k]);
    }
  }
  return Grid.ofNumbers(shape, totals, distinct);
}
