import type { SparseRows } from '../../problem/standard-form.js';

/** Reused by every call, and grown on demand. */
let found = { indices: new Int32Array(0), values: new Float64Array(0) };

/** The nonzeros of an n×n matrix, unless there are more than `limit`. They are valid until the next call. */
export function nonzeros(n: number, a: Float64Array, limit: number): SparseRows | undefined {
  const capacity = Math.floor(limit) + n;
  if (found.values.length < capacity) found = { indices: new Int32Array(capacity), values: new Float64Array(capacity) };
  const { indices, values } = found;
  const starts = new Int32Array(n + 1);
  for (let i = 0; i < n; i++) {
    starts[i + 1] = scanRow(n, a, i * n, indices, values, starts[i]);
    if (starts[i + 1] > limit) return undefined;
  }
  return { rows: n, columns: n, starts, indices, values };
}

function scanRow(
  n: number,
  a: Float64Array,
  row: number,
  indices: Int32Array,
  values: Float64Array,
  from: number,
): number {
  let count = from;
  for (let j = 0; j < n; j++) {
    if (a[row + j] === 0) continue;
    indices[count] = j;
    values[count++] = a[row + j];
  }
  return count;
}

/** c = alpha a b + beta c, where b and c have n columns. */
export function sparseProduct(
  a: SparseRows,
  n: number,
  alpha: number,
  b: Float64Array,
  beta: number,
  c: Float64Array,
): void {
  if (beta !== 0 && beta !== 1) for (let k = 0; k < c.length; k++) c[k] *= beta;
  for (let i = 0; i < a.rows; i++) {
    if (beta === 0) c.fill(0, i * n, (i + 1) * n);
    addRows(n, c, i * n, alpha, a, a.starts[i], a.starts[i + 1], b);
  }
}

/** Adds alpha times a combination of b's rows to c, from `to` on. Three rows at a time share one pass over c. */
export function addRows(
  n: number,
  c: Float64Array,
  to: number,
  alpha: number,
  { indices, values }: Pick<SparseRows, 'indices' | 'values'>,
  first: number,
  end: number,
  b: Float64Array,
): void {
  let k = first;
  for (; k + 2 <= end; k += 3) {
    const third = k + 2 < end ? k + 2 : k;
    const a0 = alpha * values[k];
    const a1 = alpha * values[k + 1];
    const a2 = third > k ? alpha * values[third] : 0;
    const b0 = indices[k] * n;
    const b1 = indices[k + 1] * n;
    const b2 = indices[third] * n;
    for (let j = 0; j < n; j++) c[(to + j) | 0] += a0 * b[(b0 + j) | 0] + a1 * b[(b1 + j) | 0] + a2 * b[(b2 + j) | 0];
  }
  if (k >= end) return;
  const factor = alpha * values[k];
  const from = indices[k] * n;
  for (let j = 0; j < n; j++) c[(to + j) | 0] += factor * b[(from + j) | 0];
}
