/** The passes of sparse.ts over rows that are plain arrays. */
import type { Int, Real } from './loops/numbers.js';
import { listCount, listLength, type Pattern, runningSums, type Weighted } from './ordering/pattern.loops.js';

export interface Coordinates {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

function zerosOn(starts: Int32Array): Weighted {
  const size = starts[starts.length - 1];
  return { starts, indices: new Int32Array(size), values: new Float64Array(size) };
}

/** Where each of `count` keys begins, once the first `size` are sorted. */
export function keyStarts(keys: Int32Array, size: Int, count: Int): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let k = 0; k < size; k++) starts[keys[k] + 1]++;
  return runningSums(starts);
}

/** Whether the triplets go row by row and by rising column, with no repeat or zero. */
export function inRowOrder(triplets: Coordinates): boolean {
  const rows = triplets.rows;
  const columns = triplets.columns;
  const values = triplets.values;
  for (let k = 0, n = values.length; k < n; k++) {
    if (values[k] === 0) return false;
    if (k > 0 && (rows[k] === rows[k - 1] ? columns[k] <= columns[k - 1] : rows[k] < rows[k - 1])) return false;
  }
  return true;
}

/** The triplets of each row, in the order given. */
export function intoRows(triplets: Coordinates, rows: Int): Weighted {
  const size = triplets.values.length;
  const a = zerosOn(keyStarts(triplets.rows, size, rows));
  const next = a.starts.slice();
  for (let k = 0; k < size; k++) {
    const at = next[triplets.rows[k]]++;
    a.indices[at] = triplets.columns[k];
    a.values[at] = triplets.values[k];
  }
  return a;
}

/** Whether each row goes by rising column, with no repeat or zero. */
export function hasTidyRows(a: Weighted): boolean {
  const indices = a.indices;
  for (let i = 0, k = 0, rows = listCount(a); i < rows; i++) {
    for (let previous = -1, end = a.starts[i + 1]; k < end; previous = indices[k++])
      if (indices[k] <= previous || a.values[k] === 0) return false;
  }
  return true;
}

export function transposeRows(a: Weighted, columns: Int): Weighted {
  const rows = listCount(a);
  const turned = zerosOn(keyStarts(a.indices, a.starts[rows], columns));
  const next = turned.starts.slice();
  for (let i = 0; i < rows; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end; k++) {
      const at = next[a.indices[k]]++;
      turned.indices[at] = i;
      turned.values[at] = a.values[k];
    }
  }
  return turned;
}

/** The first position in row i whose column is at least `column`. */
export function firstFrom(a: Pattern, i: Int, column: Int): Int {
  let low = a.starts[i];
  for (let high = a.starts[i + 1]; low < high; ) {
    const middle = (low + high) >>> 1;
    if (a.indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Row i gets the entries of a from `sources[i]` on, `shift` columns further left. */
function copyRows(a: Weighted, sources: Int32Array, starts: Int32Array, shift: Int): Weighted {
  const copy = zerosOn(starts);
  for (let i = 0, at = 0; i < sources.length; i++) {
    for (let k = sources[i], end = starts[i + 1]; at < end; at++, k++) {
      copy.indices[at] = a.indices[k] - shift;
      copy.values[at] = a.values[k];
    }
  }
  return copy;
}

export function keepColumns(a: Weighted, first: Int, count: Int): Weighted {
  const rows = listCount(a);
  const starts = new Int32Array(rows + 1);
  const sources = new Int32Array(rows);
  for (let i = 0; i < rows; i++) {
    sources[i] = firstFrom(a, i, first);
    starts[i + 1] = starts[i] + firstFrom(a, i, first + count) - sources[i];
  }
  return copyRows(a, sources, starts, first);
}

/** Row k of the result is row `rows[k]` of a, or empty where that is −1. */
export function keepRows(a: Weighted, rows: Int32Array): Weighted {
  const starts = new Int32Array(rows.length + 1);
  const sources = new Int32Array(rows.length);
  for (let k = 0; k < rows.length; k++) {
    if (rows[k] >= 0) sources[k] = a.starts[rows[k]];
    starts[k + 1] = starts[k] + (rows[k] < 0 ? 0 : listLength(a, rows[k]));
  }
  return copyRows(a, sources, starts, 0);
}

/** Replaces the first `span` columns by those listed in `sources`, which may leave the rows unsorted. */
export function replaceColumns(a: Weighted, span: Int, sources: Int32Array): Weighted {
  const rows = listCount(a);
  const indices = a.indices;
  const places = new Int32Array(span).fill(-1);
  for (let j = 0; j < sources.length; j++) places[sources[j]] = j;
  const starts = new Int32Array(rows + 1);
  for (let i = 0, count = 0; i < rows; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end; k++)
      if (indices[k] >= span || places[indices[k]] >= 0) count++;
    starts[i + 1] = count;
  }
  const kept = zerosOn(starts);
  for (let k = 0, at = 0, end = a.starts[rows]; k < end; k++) {
    const place = indices[k] < span ? places[indices[k]] : indices[k] - span + sources.length;
    if (place < 0) continue;
    kept.indices[at] = place;
    kept.values[at++] = a.values[k];
  }
  return kept;
}

/** The values of diag(rows) a diag(columns). Columns past the last factor stay. */
export function scaledValues(a: Weighted, rows: Float64Array, columns: Float64Array): Float64Array {
  const indices = a.indices;
  const values = new Float64Array(a.values.length);
  for (let i = 0, count = listCount(a), span = columns.length; i < count; i++) {
    for (let k = a.starts[i], end = a.starts[i + 1]; k < end; k++)
      values[k] = rows[i] * a.values[k] * (indices[k] < span ? columns[indices[k]] : 1);
  }
  return values;
}

export function normsFrom(a: Weighted, firstColumn: Int): Float64Array {
  const norms = new Float64Array(listCount(a));
  for (let i = 0; i < norms.length; i++)
    norms[i] = normOf(a.values, firstColumn > 0 ? firstFrom(a, i, firstColumn) : a.starts[i], a.starts[i + 1]);
  return norms;
}

/** With both loops in one function, V8 compiles it during the first, and bails out at the second in every call. */
export function normOf(values: Float64Array, from: Int, end: Int): Real {
  const largest = largestOf(values, from, end);
  return largest * Math.sqrt(squaresOf(values, from, end, largest));
}

function largestOf(values: Float64Array, from: Int, end: Int): Real {
  let largest: Real = 0;
  for (let k = from; k < end; k++) if (Math.abs(values[k]) > largest) largest = Math.abs(values[k]);
  return largest;
}

function squaresOf(values: Float64Array, from: Int, end: Int, unit: Real): Real {
  let sum: Real = 0;
  for (let k = from; k < end; k++) sum += (values[k] / unit) * (values[k] / unit);
  return sum;
}
