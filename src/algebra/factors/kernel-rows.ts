/** Sparse matrices in the kernels' own memory, where the passes can read them. */

import type { DenseKernels } from '../dense-kernels.js';
import { listCount, type Pattern } from '../ordering/pattern.js';
import type { SparseRows } from '../sparse.js';

export function copyIndices(kernels: DenseKernels, indices: Int32Array): Int32Array {
  const copy = kernels.int32(indices.length);
  copy.set(indices);
  return copy;
}

/** Zeros on a pattern. */
export function withPattern(kernels: DenseKernels, pattern: Pattern, columns: number): SparseRows {
  const [starts, indices] = [pattern.starts, pattern.indices].map((array) => copyIndices(kernels, array));
  return { rows: listCount(pattern), columns, starts, indices, values: kernels.float64(indices.length) };
}

/** Makes the matrices that pick some of n rows, in the order of a list that is in the kernels' memory. */
export function rowChooser(kernels: DenseKernels, n: number): (chosen: Int32Array) => SparseRows {
  const starts = kernels.int32(n + 1);
  for (let i = 0; i <= n; i++) starts[i] = i;
  const values = kernels.float64(n).fill(1);
  return (indices) => ({ rows: indices.length, columns: n, starts, indices, values });
}
