import { packedLength } from './problem.js';
import type { ConeLayout } from './standard-form.js';

/** Where a cone lies in x. The nonnegative variables together are one range. */
export interface Range {
  readonly kind: 'free' | 'nonnegative' | 'secondOrder' | 'semidefinite';
  readonly first: number;
  readonly length: number;
  /** The order of a semidefinite block, and otherwise the length. */
  readonly size: number;
}

export function ranges(cones: ConeLayout): Range[] {
  const found: Range[] = [];
  let first = 0;
  const add = (kind: Range['kind'], size: number): void => {
    const length = kind === 'semidefinite' ? packedLength(size) : size;
    if (length > 0) found.push({ kind, first, length, size });
    first += length;
  };
  add('free', cones.free);
  add('nonnegative', cones.nonnegative);
  for (const size of cones.secondOrder) add('secondOrder', size);
  for (const size of cones.semidefinite) add('semidefinite', size);
  return found;
}

/** The number of coordinates before the semidefinite blocks. */
export const vectorLength = (cones: ConeLayout): number =>
  cones.secondOrder.reduce((sum, size) => sum + size, cones.free + cones.nonnegative);

/** Adds `amount` to every eigenvalue of one range of u. */
export function addIdentity(u: Float64Array, { kind, first, size }: Range, amount: number): void {
  if (kind === 'nonnegative') for (let i = 0; i < size; i++) u[first + i] += amount;
  if (kind === 'secondOrder') u[first] += Math.SQRT2 * amount;
  if (kind === 'semidefinite') for (let i = 0; i < size; i++) u[first + packedLength(i) + i] += amount;
}

/** A copy with the entries off the diagonals doubled, so that a plain inner product with it is the cone's. */
export function doubled(cones: ConeLayout, u: Float64Array): Float64Array {
  const out = u.slice();
  let k = vectorLength(cones);
  for (const n of cones.semidefinite) for (let i = 0; i < n; i++, k++) for (let j = 0; j < i; j++) out[k++] *= 2;
  return out;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const norm = (a: Float64Array): number => Math.sqrt(dot(a, a));

export function largestMagnitude(a: Float64Array): number {
  let largest = 0;
  for (let k = 0; k < a.length; k++) largest = Math.max(largest, Math.abs(a[k]));
  return largest;
}

export function scaled(a: Float64Array, factor: number): Float64Array {
  const out = new Float64Array(a.length);
  for (let k = 0; k < a.length; k++) out[k] = a[k] * factor;
  return out;
}
