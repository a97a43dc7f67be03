import { entryReader, runAt, runRows, type Slab, slabs, sourceOf, timesFactors } from './run-rows.js';
import { forEachRun, lastAtMost } from './runs.js';
import type { SparseRows } from './sparse-rows.js';
import type { Triplets } from './triplet-list.js';

export { slabs } from './run-rows.js';

export type { SparseRows } from './sparse-rows.js';

export const entryCount = ({ rows, starts }: SparseRows): number => starts[rows];

/** Turns counts, stored one place to the right, into the start of each range. */
export function accumulate(starts: Int32Array): Int32Array {
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  return starts;
}

/** Sorts triplets into rows, adding up repeats and dropping zeros. If that changes nothing, it shares their arrays. */
export function compress(rows: number, columns: number, triplets: Triplets): SparseRows {
  const count = triplets.values.length;
  const starts = new Int32Array(rows + 1);
  for (let k = 0; k < count; k++) starts[triplets.rows[k] + 1]++;
  accumulate(starts);
  if (isTidy(triplets)) return { rows, columns, starts, indices: triplets.columns, values: triplets.values };
  const next = starts.slice();
  const indices = new Int32Array(count);
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const at = next[triplets.rows[k]]++;
    indices[at] = triplets.columns[k];
    values[at] = triplets.values[k];
  }
  const sorter = new RowSorter(indices, values, columns);
  let kept = 0;
  for (let i = 0; i < rows; i++) {
    const from = starts[i];
    starts[i] = kept;
    kept = sorter.tidy(from, next[i], kept);
  }
  starts[rows] = kept;
  return { rows, columns, starts, indices: indices.subarray(0, kept), values: values.subarray(0, kept) };
}

function isTidy({ rows, columns, values }: Triplets): boolean {
  for (let k = 0; k < values.length; k++) {
    if (values[k] === 0) return false;
    if (k > 0 && (rows[k] === rows[k - 1] ? columns[k] <= columns[k - 1] : rows[k] < rows[k - 1])) return false;
  }
  return true;
}

/** Sorts each run of triplets in one row by column, in place. There may be no repeats or zeros. */
export function sortRuns(columnCount: number, { rows, columns, values }: Triplets): void {
  const sorter = new RowSorter(columns, values, columnCount);
  for (let from = 0, end = 1; from < rows.length; from = end++) {
    while (end < rows.length && rows[end] === rows[from]) end++;
    sorter.order(from, end);
  }
}

class RowSorter {
  /** All zeros between rows. */
  private sums?: Float64Array;

  constructor(
    private readonly indices: Int32Array,
    private readonly values: Float64Array,
    private readonly columns: number,
  ) {}

  /** Moves a row down to `to` in sorted form, and returns its new end. */
  tidy(from: number, end: number, to: number): number {
    const { indices, values } = this;
    this.order(from, end);
    let at = to;
    for (let k = from; k < end; k++) {
      if (values[k] === 0) continue;
      indices[at] = indices[k];
      values[at++] = values[k];
    }
    return at;
  }

  /** Leaves the sum in the first of each run of repeats, and zeros in the rest. */
  order(from: number, end: number): void {
    const { indices, values } = this;
    let sorted = from + 1;
    while (sorted < end && indices[sorted - 1] < indices[sorted]) sorted++;
    if (sorted >= end) return;
    this.sums ??= new Float64Array(this.columns);
    const sums = this.sums;
    for (let k = from; k < end; k++) sums[indices[k]] += values[k];
    // A nearly full row is quicker to sweep than to sort.
    if (8 * (end - from) > this.columns) {
      let at = from;
      for (let j = 0; j < this.columns; j++) if (sums[j] !== 0) indices[at++] = j;
      indices.fill(0, at, end);
    } else indices.subarray(from, end).sort();
    for (let k = from; k < end; k++) {
      values[k] = sums[indices[k]];
      sums[indices[k]] = 0;
    }
  }
}

export function transpose(a: SparseRows): SparseRows {
  const starts = new Int32Array(a.columns + 1);
  const count = a.starts[a.rows];
  for (let k = 0; k < count; k++) starts[a.indices[k] + 1]++;
  const next = accumulate(starts).slice();
  const indices = new Int32Array(count);
  const values = new Float64Array(count);
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.starts[i]; k < a.starts[i + 1]; k++) {
      const at = next[a.indices[k]]++;
      indices[at] = i;
      values[at] = a.values[k];
    }
  }
  return { rows: a.columns, columns: a.rows, starts, indices, values };
}

/** The first position in row i whose column is at least `column`. */
export function seek(a: SparseRows, i: number, column: number): number {
  const runs = sourceOf(a)?.runs;
  if (!runs) return lastAtMost(a.indices, column - 1, a.starts[i], a.starts[i + 1]) + 1;
  const { rowRuns, runStarts, runColumns } = runs;
  const r = lastAtMost(runColumns, column, rowRuns[i], rowRuns[i + 1]);
  return r < rowRuns[i] ? a.starts[i] : Math.min(runStarts[r] + column - runColumns[r], runStarts[r + 1]);
}

/** The column of position k, which is in row i. */
export function columnAt(a: SparseRows, i: number, k: number): number {
  const runs = sourceOf(a)?.runs;
  if (!runs) return a.indices[k];
  const r = runAt(runs, i, k);
  return runs.runColumns[r] + k - runs.runStarts[r];
}

/** The value at position k, which is in row i. */
export function valueAt(a: SparseRows, i: number, k: number): number {
  const source = sourceOf(a);
  if (!source) return a.values[k];
  const { runs, factors } = source;
  if (!factors) return runs.values[k];
  const column = columnAt(a, i, k);
  return factors.rows[i] * runs.values[k] * (column < factors.columns.length ? factors.columns[column] : 1);
}

/** Marks the columns that hold an entry. */
export function usedColumns(a: SparseRows): Uint8Array {
  const used = new Uint8Array(a.columns);
  const runs = sourceOf(a)?.runs;
  if (runs) forEachRun(runs, (_, column, from, end) => used.fill(1, column, column + end - from));
  else for (let k = 0, { indices } = a, count = entryCount(a); k < count; k++) used[indices[k]] = 1;
  return used;
}

/** The `count` columns that begin at `first`. */
export function sliceColumns(a: SparseRows, first: number, count: number): SparseRows {
  if (count === a.columns) return a;
  const starts = new Int32Array(a.rows + 1);
  const sources = new Int32Array(a.rows);
  for (let i = 0; i < a.rows; i++) {
    sources[i] = first === 0 ? a.starts[i] : seek(a, i, first);
    starts[i + 1] =
      starts[i] + (first + count === a.columns ? a.starts[i + 1] : seek(a, i, first + count)) - sources[i];
  }
  const indices = new Int32Array(starts[a.rows]);
  const values = new Float64Array(starts[a.rows]);
  const read = entryReader(a);
  for (let i = 0; i < a.rows; i++) {
    if (starts[i] === starts[i + 1]) continue;
    const row = read(i, sources[i], sources[i] + starts[i + 1] - starts[i]);
    for (let at = starts[i], k = row.from; k < row.end; at++, k++) {
      indices[at] = row.indices[k] - first;
      values[at] = row.values[k];
    }
  }
  return { rows: a.rows, columns: count, starts, indices, values };
}

/** Plain rows that hold at least the first `count` columns of a, for a pass that looks no further. */
export const leadingColumns = (a: SparseRows, count: number): SparseRows =>
  sourceOf(a) ? sliceColumns(a, 0, count) : a;

/** diag(rows) A diag(columns), for powers of two. Columns past the last factor stay. Dense data are not copied. */
export function scaledRows(a: SparseRows, rows: Float64Array, columns: Float64Array = new Float64Array(0)): SparseRows {
  const source = sourceOf(a);
  if (source) return runRows(source.runs, timesFactors(source.factors, rows, columns));
  const { starts, indices, values: given } = a;
  const values = new Float64Array(given.length);
  for (let i = 0; i < a.rows; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++)
      values[k] = rows[i] * given[k] * (indices[k] < columns.length ? columns[indices[k]] : 1);
  }
  return { rows: a.rows, columns: a.columns, starts, indices, values };
}

/** out += alpha A x, with every coordinate counted once. */
export function addProduct(out: Float64Array, alpha: number, a: SparseRows, x: Float64Array): void {
  for (const slab of slabs(a)) addSlabProduct(out, alpha, slab, x);
}

function addSlabProduct(out: Float64Array, alpha: number, slab: Slab, x: Float64Array): void {
  const { starts, indices, values } = slab;
  for (let i = slab.first; i < slab.end; i++) {
    let sum = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum += values[k] * x[indices[k]];
    out[i] += alpha * sum;
  }
}

/** out += alpha Aᵀ y. */
export function addTransposedProduct(out: Float64Array, alpha: number, a: SparseRows, y: Float64Array): void {
  for (const slab of slabs(a)) addTransposedSlabProduct(out, alpha, slab, y);
}

function addTransposedSlabProduct(out: Float64Array, alpha: number, slab: Slab, y: Float64Array): void {
  const { starts, indices, values } = slab;
  for (let i = slab.first; i < slab.end; i++) {
    const factor = alpha * y[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) out[indices[k]] += factor * values[k];
  }
}

/** The Euclidean norm of each row's stored values, from some column on. */
export function rowNorms(a: SparseRows, firstColumn = 0): Float64Array {
  const norms = new Float64Array(a.rows);
  const read = entryReader(a);
  for (let i = 0; i < a.rows; i++) {
    const { values, from, end } = read(i, firstColumn > 0 ? seek(a, i, firstColumn) : a.starts[i], a.starts[i + 1]);
    norms[i] = normOf(values, from, end);
  }
  return norms;
}

/** With both loops in one function, V8 compiles it during the first, and bails out at the second in every call. */
function normOf(values: Float64Array, from: number, end: number): number {
  const largest = largestOf(values, from, end);
  return largest * Math.sqrt(squaresOf(values, from, end, largest));
}

function largestOf(values: Float64Array, from: number, end: number): number {
  let largest = 0;
  for (let k = from; k < end; k++) if (Math.abs(values[k]) > largest) largest = Math.abs(values[k]);
  return largest;
}

function squaresOf(values: Float64Array, from: number, end: number, unit: number): number {
  let sum = 0;
  for (let k = from; k < end; k++) sum += (values[k] / unit) * (values[k] / unit);
  return sum;
}
