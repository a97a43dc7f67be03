import type { Triplets } from './triplet-list.js';

/** Compressed rows: row i holds positions `starts[i]` to `starts[i + 1]`, by rising column, with no repeat or zero. */
export interface SparseRows {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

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
export function seek({ starts, indices }: SparseRows, i: number, column: number): number {
  let low = starts[i];
  let high = starts[i + 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The `count` columns that begin at `first`. */
export function sliceColumns(a: SparseRows, first: number, count: number): SparseRows {
  if (count === a.columns) return a;
  const starts = new Int32Array(a.rows + 1);
  for (let i = 0; i < a.rows; i++) starts[i + 1] = starts[i] + seek(a, i, first + count) - seek(a, i, first);
  const indices = new Int32Array(starts[a.rows]);
  const values = new Float64Array(starts[a.rows]);
  for (let i = 0; i < a.rows; i++) {
    for (let at = starts[i], k = seek(a, i, first); at < starts[i + 1]; at++, k++) {
      indices[at] = a.indices[k] - first;
      values[at] = a.values[k];
    }
  }
  return { rows: a.rows, columns: count, starts, indices, values };
}

/** out += alpha A x, with every coordinate counted once. */
export function addProduct(out: Float64Array, alpha: number, a: SparseRows, x: Float64Array): void {
  const { rows, starts, indices, values } = a;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum += values[k] * x[indices[k]];
    out[i] += alpha * sum;
  }
}

/** out += alpha Aᵀ y. */
export function addTransposedProduct(out: Float64Array, alpha: number, a: SparseRows, y: Float64Array): void {
  const { rows, starts, indices, values } = a;
  for (let i = 0; i < rows; i++) {
    const factor = alpha * y[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) out[indices[k]] += factor * values[k];
  }
}

/** The Euclidean norm of each row's stored values. */
export function rowNorms({ rows, starts, values }: SparseRows): Float64Array {
  const norms = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    let largest = 0;
    let sum = 0;
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) largest = Math.max(largest, Math.abs(values[k]));
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) sum += (values[k] / largest) * (values[k] / largest);
    norms[i] = largest * Math.sqrt(sum);
  }
  return norms;
}
