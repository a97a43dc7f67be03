import type { Scratch } from '../../algebra/scratch.js';
import type { SparseRows } from '../../algebra/sparse.js';

/** The nonzeros of an n×n matrix, unless there are more than `limit`. They are valid until the next call. */
export function nonzeros(scratch: Scratch, n: number, a: Float64Array, limit: number): SparseRows | undefined {
  const capacity = Math.floor(limit) + n;
  const starts = scratch.int32('starts', n + 1);
  const indices = scratch.int32('indices', capacity);
  const values = scratch.float64('nonzeros', capacity);
  for (let i = 0; i < n; i++) {
    starts[i + 1] = scanRow(n, a, i * n, indices, values, starts[i]);
    // Rows that are much too full at first are not waited for.
    if (starts[i + 1] > Math.min(limit, 2 * n + (4 * limit * i) / n)) return undefined;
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
