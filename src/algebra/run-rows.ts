/**
 * `SparseRows` for dense data. They keep runs in place of indices, and factors in place of scaled values. Reading
 * `indices`, or the `values` of scaled rows, makes and keeps the whole array; `slabs` and `entryReader` never do.
 */
import { columnOfEach, copy, count, dotFrom, forEachRun, lastAtMost, type Runs, rowStarts, withLazy } from './runs.js';
import type { SparseRows } from './sparse-rows.js';

export interface Factors {
  readonly rows: Float64Array;
  /** Those of the first columns. The others are 1. */
  readonly columns: Float64Array;
}

export interface Source {
  readonly runs: Runs;
  readonly factors?: Factors;
}

/** Factors after further scaling. */
export function timesFactors(before: Factors | undefined, rows: Float64Array, columns: Float64Array): Factors {
  const earlier = before?.columns ?? new Float64Array(0);
  const all = new Float64Array(Math.max(earlier.length, columns.length)).fill(1);
  all.set(earlier);
  for (let j = 0; j < columns.length; j++) all[j] *= columns[j];
  let used = all.length;
  while (used > 0 && all[used - 1] === 1) used--;
  return { rows: rows.map((factor, i) => factor * (before?.rows[i] ?? 1)), columns: all.subarray(0, used) };
}

/** Not enumerable, so a copy of the rows, which may get other values, is plain. */
const SOURCE = Symbol('source');

export const sourceOf = (a: SparseRows & { [SOURCE]?: Source }): Source | undefined => a[SOURCE];

/** The runs must rise within each row, and hold no zero. */
export function runRows(runs: Runs, factors?: Factors): SparseRows {
  const shape = { rows: runs.rows, columns: runs.columns, starts: rowStarts(runs) };
  const values = (): Float64Array => {
    if (!factors) return runs.values;
    const out = new Float64Array(runs.values.length);
    for (let i = 0; i < runs.rows; i++) scale(runs, factors, i, a.starts[i], a.starts[i + 1], out, a.starts[i]);
    return out;
  };
  const a: SparseRows = withLazy(
    withLazy(shape, 'indices', () => columnOfEach(runs)),
    'values',
    values,
  );
  return Object.defineProperty(a, SOURCE, { value: { runs, factors } });
}

/** The run of row i that holds position k. */
export const runAt = ({ rowRuns, runStarts }: Runs, i: number, k: number): number =>
  lastAtMost(runStarts, k, rowRuns[i], rowRuns[i + 1]);

/** Writes the scaled values of row i, from one position to another. */
function scale(
  runs: Runs,
  factors: Factors,
  i: number,
  from: number,
  end: number,
  out: Float64Array,
  at: number,
): void {
  const { runStarts, runColumns, values } = runs;
  multiply(values, from, end, factors.rows[i], out, at);
  for (let k = from, r = runAt(runs, i, from); k < end; r++) {
    const shift = runColumns[r] - runStarts[r];
    const last = Math.min(end, runStarts[r + 1]);
    for (; k < last && k + shift < factors.columns.length; k++) out[at + k - from] *= factors.columns[k + shift];
    k = last;
  }
}

function multiply(
  source: Float64Array,
  from: number,
  end: number,
  factor: number,
  out: Float64Array,
  at: number,
): void {
  for (let k = from, to = at; k < end; k++, to++) out[to] = factor * source[k];
}

/** Writes the columns of row i, from one position to another. `all` counts from 0 through every column. */
function number(runs: Runs, all: Int32Array, i: number, from: number, end: number, out: Int32Array, at: number): void {
  const { runStarts, runColumns } = runs;
  for (let k = from, r = runAt(runs, i, from); k < end; k = runStarts[++r]) {
    const shift = runColumns[r] - runStarts[r];
    copy(all, k + shift, Math.min(end, runStarts[r + 1]) + shift, out, at + k - from);
  }
}

const COUNTS = new WeakMap<Runs, Int32Array>();

function allColumns(runs: Runs): Int32Array {
  const all = COUNTS.get(runs) ?? count(new Int32Array(runs.columns), 0, runs.columns, 0);
  COUNTS.set(runs, all);
  return all;
}

/** The rows from `first` to `end` of a matrix, to be read like the whole. */
export interface Slab extends Pick<SparseRows, 'starts' | 'indices' | 'values'> {
  readonly first: number;
  readonly end: number;
}

/** Small enough to stay in the cache. */
const SLAB_ENTRIES = 2 ** 14;

function longestRow({ rows, starts }: SparseRows): number {
  let longest = 0;
  for (let i = 0; i < rows; i++) longest = Math.max(longest, starts[i + 1] - starts[i]);
  return longest;
}

/** A plain matrix whole, and dense data a few rows at a time. A slab is read-only, and lasts until the next. */
export function slabs(a: SparseRows): Iterable<Slab> {
  const source = sourceOf(a);
  if (source) return slabsOfRuns(a, source);
  return [{ first: 0, end: a.rows, starts: a.starts, indices: a.indices, values: a.values }];
}

function* slabsOfRuns(a: SparseRows, { runs, factors }: Source): Iterable<Slab> {
  const capacity = Math.max(SLAB_ENTRIES, longestRow(a));
  const starts = new Int32Array(a.rows + 1);
  const indices = new Int32Array(capacity);
  const scaled = new Float64Array(factors ? capacity : 0);
  const all = allColumns(runs);
  for (let first = 0, end = 0; first < a.rows; first = end) {
    const base = a.starts[first];
    for (starts[first] = 0; end < a.rows && a.starts[end + 1] - base <= capacity; end++) {
      number(runs, all, end, a.starts[end], a.starts[end + 1], indices, starts[end]);
      if (factors) scale(runs, factors, end, a.starts[end], a.starts[end + 1], scaled, starts[end]);
      starts[end + 1] = a.starts[end + 1] - base;
    }
    yield { first, end, starts, indices, values: factors ? scaled : runs.values.subarray(base) };
  }
}

/** Some entries of one row: those from `from` to `end` of these arrays. */
export interface Stretch extends Pick<SparseRows, 'indices' | 'values'> {
  readonly from: number;
  readonly end: number;
}

/** Reads row i between two of the matrix's positions. A stretch is read-only, and lasts until the next. */
export function entryReader(a: SparseRows): (i: number, from: number, end: number) => Stretch {
  const source = sourceOf(a);
  if (!source) return (_, from, end) => ({ indices: a.indices, values: a.values, from, end });
  const { runs, factors } = source;
  const indices = new Int32Array(longestRow(a));
  const values = new Float64Array(indices.length);
  const all = allColumns(runs);
  return (i, from, end) => {
    number(runs, all, i, from, end, indices, 0);
    if (factors) scale(runs, factors, i, from, end, values, 0);
    else copy(runs.values, from, end, values, 0);
    return { indices, values, from: 0, end: end - from };
  };
}

/** out += alpha A x, with no index or scaled value made. */
export function addRunsProduct(out: Float64Array, alpha: number, { runs, factors }: Source, x: Float64Array): void {
  const weighted = factors?.columns.length ? x.slice() : x;
  factors?.columns.forEach((factor, j) => {
    weighted[j] *= factor;
  });
  forEachRun(runs, (i, column, from, end) => {
    out[i] += alpha * (factors?.rows[i] ?? 1) * dotFrom(runs.values, from, end, weighted, column - from);
  });
}

/** Writes the entries of row i in some columns over zeros. */
export function sampleRuns({ runs, factors }: Source, i: number, columns: ArrayLike<number>, out: Float64Array): void {
  const { rowRuns, runStarts, runColumns, values } = runs;
  const factor = factors?.rows[i] ?? 1;
  for (let t = 0; t < columns.length; t++) {
    const j = columns[t];
    const r = lastAtMost(runColumns, j, rowRuns[i], rowRuns[i + 1]);
    if (r < rowRuns[i] || j - runColumns[r] >= runStarts[r + 1] - runStarts[r]) continue;
    out[t] = factor * values[runStarts[r] + j - runColumns[r]] * (factors?.columns[j] ?? 1);
  }
}
