import type { SparseRows } from '../../problem/standard-form.js';
import type { DenseKernels } from './dense-kernels.js';

/** Makes the sparse matrices that pick some of n rows, in the order of a list that came from `int32`. */
export function rowChooser(kernels: DenseKernels, n: number): (chosen: Int32Array) => SparseRows {
  const starts = kernels.int32(n + 1);
  for (let i = 0; i <= n; i++) starts[i] = i;
  const values = kernels.float64(n).fill(1);
  return (indices) => ({ rows: indices.length, columns: n, starts, indices, values });
}
