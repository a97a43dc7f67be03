import type { Int } from '../../algebra/loops/numbers.js';
import { listCount, listLength, NONE, type Pattern } from '../../algebra/ordering/pattern.loops.js';

/** The entries that are left in some leading columns, as rows are taken away. */
export interface ColumnTally {
  readonly counts: Int32Array;
  /** The exclusive or of the rows left in each column, which is the row itself when there is one. */
  readonly rows: Int32Array;
  /** A stack of the columns that have come down to one entry. Its height is at 0. */
  readonly waiting: Int32Array;
}

export function tallyColumns(a: Pattern, span: Int): ColumnTally {
  const indices = a.indices;
  const counts = new Int32Array(span);
  const rows = new Int32Array(span);
  const waiting = new Int32Array(span + 1);
  for (let i = 0, m = listCount(a); i < m; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end && indices[k] < span; k++) {
      counts[indices[k]]++;
      rows[indices[k]] ^= i;
    }
  }
  let height = 0;
  for (let i = 0, m = listCount(a); i < m; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end && indices[k] < span; k++)
      if (counts[indices[k]] === 1) waiting[++height] = indices[k];
  }
  waiting[0] = height;
  return { counts, rows, waiting };
}

/** A column with one entry left, or NONE. Each is offered once. */
export function nextSingleton(tally: ColumnTally): Int {
  const waiting = tally.waiting;
  while (waiting[0] > 0) {
    const column = waiting[waiting[0]];
    waiting[0] -= 1;
    if (tally.counts[column] === 1) return column;
  }
  return NONE;
}

export function takeRow(tally: ColumnTally, a: Pattern, i: Int): void {
  const indices = a.indices;
  const counts = tally.counts;
  const waiting = tally.waiting;
  for (let k = a.starts[i], end = a.starts[i + 1]; k < end && indices[k] < counts.length; k++) {
    const column = indices[k];
    tally.rows[column] ^= i;
    counts[column] -= 1;
    if (counts[column] !== 1) continue;
    waiting[0] += 1;
    waiting[waiting[0]] = column;
  }
}

/** What is left once the empty rows, those that are `gone`, and in turn each with a column to itself, are taken away. */
export function rowsWithoutSingletons(a: Pattern, columns: Int, gone: Int32Array): Int32Array {
  const tally = tallyColumns(a, columns);
  const cleared = new Int32Array(listCount(a));
  for (let k = 0; k < gone.length; k++) {
    cleared[gone[k]] = 1;
    takeRow(tally, a, gone[k]);
  }
  for (let column = nextSingleton(tally); column !== NONE; column = nextSingleton(tally)) {
    cleared[tally.rows[column]] = 1;
    takeRow(tally, a, tally.rows[column]);
  }
  let count = 0;
  for (let i = 0; i < cleared.length; i++) if (!cleared[i] && listLength(a, i) > 0) cleared[count++] = i;
  return cleared.slice(0, count);
}
