/** Entrywise arithmetic on `n` entries, and products with a sparse matrix. */
import type { Int, Real } from './loops/numbers.js';
import { addRun, dotRuns } from './loops/runs.js';
import type { Weighted } from './ordering/pattern.loops.js';

/** From this length, a row is checked for being one run of columns. */
const LONG_ROW: Int = 12;

export function multiplyEntries(n: Int, out: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < n; k++) out[k] = a[k] * b[k];
}

export function divideEntries(n: Int, out: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < n; k++) out[k] = a[k] / b[k];
}

export function rootEntries(n: Int, out: Float64Array, a: Float64Array): void {
  for (let k = 0; k < n; k++) out[k] = Math.sqrt(a[k]);
}

/** NaN if any entry is. */
export function leastEntry(n: Int, a: Float64Array): Real {
  let least = a[0];
  for (let k = 1; k < n; k++) if (!(a[k] >= least)) least = Math.min(least, a[k]);
  return least;
}

/** out += alpha a x, where a has `rows` rows. */
export function addRowProducts(a: Weighted, rows: Int, out: Float64Array, alpha: Real, x: Float64Array): void {
  const starts = a.starts;
  const indices = a.indices;
  const values = a.values;
  for (let i = 0, k = starts[0]; i < rows; i++) {
    const end = starts[i + 1];
    let sum: Real = 0;
    if (end - k >= LONG_ROW && indices[end - 1] - indices[k] === end - 1 - k) {
      sum = dotRuns(values, k, end - k, x, indices[k]);
      k = end;
    } else {
      let other: Real = 0;
      for (; k + 1 < end; k += 2) {
        sum += values[k] * x[indices[k]];
        other += values[k + 1] * x[indices[k + 1]];
      }
      if (k < end) sum += values[k] * x[indices[k++]];
      sum += other;
    }
    out[i] += alpha * sum;
  }
}

/** out += alpha aᵀy. */
export function addRowMultiples(a: Weighted, rows: Int, out: Float64Array, alpha: Real, y: Float64Array): void {
  const starts = a.starts;
  const indices = a.indices;
  const values = a.values;
  for (let i = 0, k = starts[0]; i < rows; i++) {
    const end = starts[i + 1];
    const factor = alpha * y[i];
    if (end - k >= LONG_ROW && indices[end - 1] - indices[k] === end - 1 - k) {
      addRun(out, indices[k], end - k, factor, values, k);
      k = end;
    } else for (; k < end; k++) out[indices[k]] += factor * values[k];
  }
}
