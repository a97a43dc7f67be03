/** Finds vectors that are multiples of one another: by a hash that ignores scale, then entry by entry. */
import type { SparseRows } from '../../algebra/sparse.js';
import { ROUNDING } from './step.js';

const rounded = new Float32Array(1);
const roundedBits = new Int32Array(rounded.buffer);

/** Adds an entry, divided by its vector's first, to a hash. Single precision hides the rounding of that division. */
export function hashEntry(hash: number, index: number, ratio: number): number {
  rounded[0] = ratio;
  const mixed = Math.imul(hash ^ roundedBits[0], 0x9e3779b1) + index;
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

/** The groups of two or more items that share a hash. */
export function groupByHash(items: Int32Array, hashes: Int32Array): number[][] {
  const sorted = items.map((item) => hashes[item]).sort();
  const groups = new Map<number, number[]>();
  for (let k = 1; k < sorted.length; k++) if (sorted[k] === sorted[k - 1]) groups.set(sorted[k], []);
  if (groups.size > 0) for (const item of items) groups.get(hashes[item])?.push(item);
  return [...groups.values()];
}

export const agree = (a: number, b: number): boolean => Math.abs(a - b) <= ROUNDING * Math.abs(a);

/** The factor that takes row `base` to row i, if there is one. Neither may be empty. */
export function multipleOf({ starts, indices, values }: SparseRows, base: number, i: number): number | undefined {
  const shift = starts[base] - starts[i];
  if (starts[base + 1] - starts[i + 1] !== shift) return undefined;
  const factor = values[starts[i]] / values[starts[base]];
  for (let k = starts[i]; k < starts[i + 1]; k++) {
    if (indices[k] !== indices[k + shift] || !agree(values[k], factor * values[k + shift])) return undefined;
  }
  return factor;
}
