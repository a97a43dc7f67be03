/** Hashes of rows and columns that ignore their scale. */
import { type Int, type Real, singleBits, wrappedProduct } from '../../algebra/loops/numbers.js';
import { listCount, type Weighted } from '../../algebra/ordering/pattern.loops.js';

/** With its length and cost, this many entries tell a column from the others. */
const HASHED: Int = 32;

/** Adds an entry, divided by its vector's first, to a hash. Single precision hides the rounding of that division. */
function hashEntry(hash: Int, index: Int, ratio: Real): Int {
  const mixed = wrappedProduct(hash ^ singleBits(ratio), -0x61c8864f) + index;
  return wrappedProduct(mixed ^ (mixed >>> 15), -0x7a143595);
}

/** The vectors that share their hash with another, rising, and the hash and first entry of every vector. */
export interface Likenesses {
  readonly shared: Int32Array;
  readonly hashes: Int32Array;
  readonly leads: Float64Array;
}

export function hashRows(a: Weighted): Likenesses {
  const hashes = new Int32Array(listCount(a));
  const leads = new Float64Array(hashes.length);
  for (let i = 0; i < hashes.length; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end; k++) {
      if (k === a.starts[i]) leads[i] = a.values[k];
      hashes[i] = hashEntry(hashes[i], a.indices[k], a.values[k] / leads[i]);
    }
  }
  return { shared: sharing(hashes, leads), hashes, leads };
}

/** For the columns from `first` on that have a cost. */
export function hashColumns(a: Weighted, first: Int, costs: Float64Array): Likenesses {
  const count = costs.length;
  const leads = new Float64Array(count);
  const hashes = new Int32Array(count);
  const lengths = new Int32Array(count);
  for (let i = 0, rows = listCount(a); i < rows; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end && a.indices[k] < count; k++) {
      const j = a.indices[k];
      if (j < first || lengths[j]++ >= HASHED) continue;
      if (leads[j] === 0) leads[j] = a.values[k];
      hashes[j] = hashEntry(hashes[j], i, a.values[k] / leads[j]);
    }
  }
  for (let j = first; j < count; j++)
    hashes[j] = hashEntry(hashes[j], lengths[j], costs[j] === 0 ? 0 : costs[j] / leads[j]);
  return { shared: sharing(hashes, leads), hashes, leads };
}

/** Empty vectors, whose lead is 0, are left out. */
function sharing(hashes: Int32Array, leads: Float64Array): Int32Array {
  let mask = 1;
  while (mask < 2 * hashes.length) mask = 2 * mask + 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const shared = new Int32Array(hashes.length);
  for (let i = 0; i < hashes.length; i++) {
    if (leads[i] === 0) continue;
    let slot = (hashes[i] ^ (hashes[i] >>> 16)) & mask;
    while (table[slot] >= 0 && hashes[table[slot]] !== hashes[i]) slot = (slot + 1) & mask;
    if (table[slot] >= 0) {
      shared[table[slot]] = 1;
      shared[i] = 1;
    }
    table[slot] = i;
  }
  let count = 0;
  for (let i = 0; i < hashes.length; i++) if (shared[i]) shared[count++] = i;
  return shared.slice(0, count);
}
