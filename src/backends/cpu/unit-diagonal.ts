import type { Scratch } from '../../algebra/scratch.js';
import type { Reals } from '../../algebra/vectors.js';
import type { Matrix } from '../backend.js';
import { data } from './host-matrix.js';

/** A sum in f32 keeps its digits while its diagonal is within this factor of 1. */
const SINGLE_RANGE = 1e30;

/** Turns a diagonal into the scales that make it 1. False if no factor can come of it. A zero is taken as 1. */
export function invertRoots(diagonal: Float64Array, single: boolean): boolean {
  const range = single ? SINGLE_RANGE : Number.POSITIVE_INFINITY;
  let sound = true;
  for (let i = 0; i < diagonal.length; i++) {
    const value = diagonal[i] === 0 ? 1 : diagonal[i];
    sound &&= value > 1 / range && value < range;
    diagonal[i] = 1 / Math.sqrt(value);
  }
  return sound;
}

/** Solves for each column of b, given a way to do so with the matrix of unit diagonal, in its precision. */
export function solveScaled(
  scratch: Scratch,
  { scales, single }: { scales: Float64Array; single: boolean },
  b: Matrix,
  substitute: (x: Reals, width: number) => void,
): void {
  const { rows: n, columns: width } = b;
  const values = data(b);
  const space = scratch.float64('solutions', n * width);
  const x = single ? asSingle(space) : space;

  // Each column is brought to unit size, since f32 has little range.
  const sizes = new Float64Array(width).fill(1e-300);
  for (let i = 0, k = 0; i < n; i++) {
    for (let j = 0; j < width; j++, k++) sizes[j] = Math.max(sizes[j], Math.abs(values[k] * scales[i]));
  }
  for (let i = 0, k = 0; i < n; i++) for (let j = 0; j < width; j++, k++) x[k] = (values[k] * scales[i]) / sizes[j];
  substitute(x, width);
  for (let i = 0, k = 0; i < n; i++) for (let j = 0; j < width; j++, k++) values[k] = x[k] * sizes[j] * scales[i];
}

/** As many f32 numbers, in the first half of the same memory. */
export const asSingle = (array: Float64Array): Float32Array =>
  new Float32Array(array.buffer, array.byteOffset, array.length);
