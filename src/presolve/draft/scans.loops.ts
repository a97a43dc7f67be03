/** The passes by which reductions see whether there is anything for them to do. */
import type { Int } from '../../algebra/loops/numbers.js';
import { listCount, type Pattern, type Weighted } from '../../algebra/ordering/pattern.loops.js';

export function emptyLists(starts: Int32Array): Int32Array {
  const found = new Int32Array(starts.length);
  let count = 0;
  for (let i = 0; i + 1 < starts.length; i++) if (starts[i] === starts[i + 1]) found[count++] = i;
  return found.slice(0, count);
}

/** The columns below `span` that hold no entry. */
export function unusedColumns(a: Pattern, span: Int): Int32Array {
  const used = new Int32Array(span);
  for (let k = 0, end = a.starts[listCount(a)]; k < end; k++) if (a.indices[k] < span) used[a.indices[k]] = 1;
  let count = 0;
  for (let j = 0; j < span; j++) if (!used[j]) used[count++] = j;
  return used.slice(0, count);
}

/** For each row that holds linear variables alone, how many of its terms may be positive, may be negative, and there are. */
export interface TermSigns {
  readonly rising: Int32Array;
  readonly falling: Int32Array;
  readonly open: Int32Array;
  /** The rows with one term, or with terms of one sign. */
  readonly suspects: Int32Array;
}

/** `a` has at least the linear columns of rows that begin at `starts`. */
export function countSigns(a: Weighted, starts: Int32Array, free: Int, linear: Int): TermSigns {
  const rows = listCount(a);
  const rising = new Int32Array(rows);
  const falling = new Int32Array(rows);
  const open = new Int32Array(rows);
  const suspects = new Int32Array(rows);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    const end = a.starts[i + 1];
    const length = end - a.starts[i];
    if (length === 0 || length < starts[i + 1] - starts[i] || a.indices[end - 1] >= linear) continue;
    for (let k = a.starts[i]; k < end; k++) {
      if (a.indices[k] < free || a.values[k] > 0) rising[i]++;
      if (a.indices[k] < free || a.values[k] < 0) falling[i]++;
    }
    open[i] = length;
    if (length === 1 || rising[i] === 0 || falling[i] === 0) suspects[count++] = i;
  }
  return { rising, falling, open, suspects: suspects.slice(0, count) };
}
