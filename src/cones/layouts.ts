import type { Backend, LinearMap } from '../backends/backend.js';
import type { Layout, Part } from './cone.js';

/** A part whose x and s are held alike. */
function plainPart(backend: Backend, map: LinearMap, layout: Layout, semidefinite: boolean): Part {
  return { map, primal: layout, dual: layout, semidefinite, dot: (out, x, s) => backend.dot(out, x, s) };
}

/** Consecutive coordinates, held as one vector. */
export function vectorPart(backend: Backend, map: LinearMap, first: number, length: number): Part {
  const layout: Layout = {
    vector: () => backend.allocate(length),
    extract: (whole) => whole.subarray(first, first + length),
    insert: (whole, values) => whole.set(values, first),
  };
  return plainPart(backend, map, layout, false);
}

export const blocksPart = (backend: Backend, map: LinearMap, n: number, firstColumns: readonly number[]): Part =>
  plainPart(backend, map, blocksLayout(backend, n, firstColumns), true);

/** Packed blocks of one order, held as a batch of full matrices. */
export function blocksLayout(backend: Backend, n: number, firstColumns: readonly number[]): Layout {
  return {
    vector: () => backend.allocate(n, n, firstColumns.length),
    extract(whole) {
      const values = new Float64Array(n * n * firstColumns.length);
      firstColumns.forEach((first, block) => {
        const matrix = values.subarray(block * n * n, (block + 1) * n * n);
        for (let i = 0, k = first; i < n; k += ++i) unpackRow(n, i, whole, k, matrix);
      });
      return values;
    },
    insert(whole, values) {
      firstColumns.forEach((first, block) => {
        for (let i = 0, k = first, row = block * n * n; i < n; k += ++i, row += n)
          whole.set(values.subarray(row, row + i + 1), k);
      });
    },
  };
}

/** Starts and costs are mostly zeros, whose pages stay untouched. */
function unpackRow(n: number, i: number, packed: Float64Array, first: number, out: Float64Array): void {
  for (let j = 0; j <= i; j++) if (packed[first + j] !== 0) out[i * n + j] = out[j * n + i] = packed[first + j];
}
