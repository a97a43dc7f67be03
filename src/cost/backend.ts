/** The choices of arithmetic: the GPU or the CPU, and whether double-double is affordable. */
import type { StandardForm } from '../restate/standard-form.js';
import type { Work } from './work.js';

/** `auto` considers a GPU from this many flops per iteration: about a quarter of a second on two cores. */
const GPU_WORTHWHILE = 2e10;
/** Double-double is some hundred times slower, so it is kept for iterations of no more flops than this. */
const EXTENDED_LIMIT = 5e7;

export const gainsFromGpu = ({ factor, cubes }: Work): boolean => factor + 8 * cubes >= GPU_WORTHWHILE;

export function affordsExtended({ A }: StandardForm, { factor, cubes }: Work): boolean {
  const assembly = Math.min(A.values.length ** 2, A.rows * (A.values.length + 4 * cubes));
  return factor + 60 * cubes + assembly <= EXTENDED_LIMIT;
}
