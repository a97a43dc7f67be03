import { heapLimit } from '#platform/heap';
import { InputError, LimitError } from '../../errors.js';
import { checkSize, formatBytes } from '../../problem/limits.js';
import { quote } from '../../problem/quote.js';

/** Empty for a scalar, the length of a vector, or the rows and columns of a matrix. */
export type Shape = readonly number[];

export type Value = number | number[] | number[][];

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

/** The shape of an operation on matching entries, where a scalar stands for itself in every entry. */
export function commonShape(verb: string, operands: readonly { shape: Shape }[]): Shape {
  const shape = operands.find((operand) => operand.shape.length > 0)?.shape ?? [];
  const odd = operands.find((operand) => operand.shape.length > 0 && !sameShape(operand.shape, shape));
  if (odd) throw mismatch(verb, shape, odd.shape);
  return shape;
}

export function requireSize(size: number): number {
  if (Number.isInteger(size) && size >= 1) return size;
  throw new InputError(`a size must be a whole number of at least 1, not ${quote(size)}`);
}

export function requireIndex(index: number, limit: number, shape: Shape): number {
  if (Number.isInteger(index) && index >= 0 && index < limit) return index;
  throw new InputError(`index ${quote(index)} is outside ${describe(shape)}; indices count from 0`);
}

export function requireRank(shape: Shape, rank: number, operation: string): void {
  if (shape.length !== rank)
    throw new InputError(`${operation} needs a ${rank === 1 ? 'vector' : 'matrix'}, not ${describe(shape)}`);
}

/** Returns the order. */
export function requireSquare(shape: Shape, operation: string): number {
  if (isSquare(shape)) return shape[0];
  throw new InputError(`${operation} needs a square matrix, not ${describe(shape)}`);
}

/** The least that the heap holds for an entry that is a sum of its own, and for a part of one. */
export const BYTES_PER_SUM = 200;
export const BYTES_PER_PART = 40;
/** Less than this fits any heap, and asking takes time. */
const SURELY_FITS = 2 ** 24;

/** Refuses what cannot fit, before anything of that size is made. */
export function requireRoom(bytes: number, what: Shape | string): void {
  if (bytes <= SURELY_FITS || bytes <= heapLimit()) return;
  const [need, limit] = [bytes, heapLimit()].map(formatBytes);
  const subject = typeof what === 'string' ? what : describe(what);
  throw new LimitError(`${subject} would need at least ${need} of memory, and JavaScript's limit is ${limit}`);
}

/** The same, for the problem that a model states. Its arrays lie outside the heap. */
export function requireCoordinates(count: number): void {
  if (BYTES_PER_PART * count > SURELY_FITS) checkSize(count, 0);
}

/** Numbers in a shape, as the user sees them: a number, an array, or an array of rows. */
export function nest(shape: Shape, values: ArrayLike<number>): Value {
  const run = (first: number, length: number): number[] => Array.from({ length }, (_, k) => values[first + k]);
  if (shape.length < 2) return shape.length === 0 ? values[0] : run(0, shape[0]);
  return Array.from({ length: shape[0] }, (_, i) => run(i * shape[1], shape[1]));
}
