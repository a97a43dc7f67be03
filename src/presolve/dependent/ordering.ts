import type { SparseRows } from '../../algebra/sparse.js';
import { seek, transpose } from '../../algebra/sparse.js';
import { normal, seededRandom } from '../../random.js';
import { Singletons } from '../draft/singletons.js';

/** A pivot must have this size in a column whose largest entry is 1. */
const PIVOT_THRESHOLD = 0.01;
/** Solving with a triangle can magnify exponentially. A row whose weight would pass this becomes a spike instead. */
const MAX_GROWTH = 20;

export interface Pivot {
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

/**
 * Orders rows without fill: one that has a column to itself among the rows left is the next pivot row, and when there
 * is none, a row is set aside as a spike. A random combination of the spikes is reduced along the way to watch growth.
 */
export function orderRows(a: SparseRows): { pivots: Pivot[]; spikes: number[] } {
  const { rows, starts, indices, values } = a;
  const byColumn = transpose(a);
  const singletons = new Singletons(a);
  const { counts } = singletons;
  const taken = new Uint8Array(rows);
  const probe = new Float64Array(a.columns);
  // Columns with one to four entries left. A spike from the shortest frees a pivot soonest.
  const short: number[][] = [[], [], [], []];
  const note = (column: number): void => {
    if (counts[column] > 0 && counts[column] <= short.length) short[counts[column] - 1].push(column);
  };
  const take = (i: number, weight: number): void => {
    taken[i] = 1;
    singletons.removeRow(i);
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      probe[indices[k]] += weight * values[k];
      note(indices[k]);
    }
  };
  let cursor = 0;
  const nextSpike = (): number => {
    for (const stack of short) {
      for (let column = stack.pop(); column !== undefined; column = stack.pop()) {
        if (counts[column] === 0) continue;
        const members = byColumn.indices.subarray(byColumn.starts[column], byColumn.starts[column + 1]);
        const length = (i: number): number => (taken[i] ? 0 : starts[i + 1] - starts[i]);
        return members.reduce((longest, i) => (length(i) > length(longest) ? i : longest));
      }
    }
    while (taken[cursor]) cursor++;
    return cursor;
  };

  const random = seededRandom(1);
  const pivots: Pivot[] = [];
  const spikes: number[] = [];
  for (let column = 0; column < a.columns; column++) note(column);
  while (pivots.length + spikes.length < rows) {
    const column = singletons.next();
    if (column === undefined) {
      spikes.push(nextSpike());
      take(spikes[spikes.length - 1], normal(random));
      continue;
    }
    const row = singletons.rows[column];
    const value = byColumn.values[seek(byColumn, column, row)];
    if (Math.abs(value) < Math.max(PIVOT_THRESHOLD, Math.abs(probe[column]) / MAX_GROWTH)) continue;
    pivots.push({ row, column, value });
    take(row, -probe[column] / value);
  }
  return { pivots, spikes };
}
