import { packedIndex, packedLength, packedRow } from '../algebra/packed.js';
import type { SparseRows } from '../algebra/sparse.js';
import { compress, seek } from '../algebra/sparse.js';
import { TripletList } from '../algebra/triplet-list.js';
import type { Backend } from '../backends/backend.js';
import type { MatrixFamily } from '../backends/matrix-family.js';
import type { Layout } from './cone.js';
import type { Slack } from './semidefinite-hkm.js';

/** A block is looked at from this order, and while its data fill no more than this share of it. */
export const SPARSE_FROM = 200;
const FULLEST = 0.1;

/**
 * Every s and Δs of a path is a combination of the rows of A, the identity, and the whole vectors in `sources`: c and
 * the start's s. So a block's slack can be held on the union of their patterns, where the back end gains by that.
 */
export function sparseSlack(
  backend: Backend,
  family: MatrixFamily,
  first: number,
  sources: Float64Array[],
): Slack | undefined {
  const pattern = findPattern(family, first, sources);
  const algebra = pattern && backend.sparseBlock?.(pattern);
  if (!pattern || !algebra) return undefined;
  const map = backend.vectorMap(onPattern(family, pattern));
  const { starts, indices } = pattern;
  const places = new Int32Array(indices.length);
  for (let i = 0; i < family.order; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) places[k] = first + packedIndex(i, indices[k]);
  const layout: Layout = {
    vector: () => backend.allocate(places.length),
    extract(whole, values) {
      for (let k = 0; k < places.length; k++) values[k] = whole[places[k]];
    },
    insert(whole, values) {
      for (let k = 0; k < places.length; k++) whole[places[k]] = values[k];
    },
  };
  return { layout, algebra, adjoint: (out, alpha, y) => map.adjoint(out, alpha, y) };
}

/** Both triangles, so that inner products between slacks are plain ones. */
function findPattern(
  { order: n, entries }: MatrixFamily,
  first: number,
  sources: Float64Array[],
): SparseRows | undefined {
  const limit = FULLEST * n * n;
  const found = new TripletList();
  const add = (i: number, j: number): void => {
    found.add(i, j, 1);
    if (i !== j) found.add(j, i, 1);
  };
  if (entries.starts[entries.starts.length - 1] > limit) return undefined;
  for (let i = 0; i < n; i++) add(i, i);
  for (let k = 0; k < entries.rows.length; k++) add(entries.rows[k], entries.columns[k]);
  for (const source of sources) {
    const block = source.subarray(first, first + packedLength(n));
    for (let k = nextNonzero(block, 0); k < block.length; k = nextNonzero(block, k + 1)) {
      if (found.length > 3 * limit) return undefined;
      add(packedRow(k), k - packedLength(packedRow(k)));
    }
  }
  const pattern = compress(n, n, found.triplets());
  return pattern.indices.length > limit ? undefined : pattern;
}

function nextNonzero(values: Float64Array, from: number): number {
  let k = from;
  while (k < values.length && values[k] === 0) k++;
  return k;
}

/** The family as rows over the entries of the pattern. */
function onPattern({ count, owners, entries }: MatrixFamily, pattern: SparseRows): SparseRows {
  const { starts, rows, columns, values } = entries;
  const found = new TripletList(2 * values.length);
  for (let piece = 0; piece < owners.length; piece++) {
    for (let k = starts[piece]; k < starts[piece + 1]; k++) {
      found.add(owners[piece], seek(pattern, rows[k], columns[k]), values[k]);
      if (rows[k] !== columns[k]) found.add(owners[piece], seek(pattern, columns[k], rows[k]), values[k]);
    }
  }
  return compress(count, pattern.indices.length, found.triplets());
}
