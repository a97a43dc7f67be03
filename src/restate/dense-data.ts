/** The short way into a standard form: dense data over semidefinite blocks stay runs, and share their values. */
import { runRows, timesFactors } from '../algebra/run-rows.js';
import type { Held } from '../algebra/run-triplets.js';
import { count, longRunsOf, renumbered, rise } from '../algebra/runs.js';
import { compress, type SparseRows } from '../algebra/sparse.js';
import type { Triplets } from '../algebra/triplet-list.js';
import type { Embedding } from './embedding.js';

/** The Newton systems of other cones want an index for each entry. */
const keepsRuns = ({ cones }: Embedding): boolean => cones.semidefinite.length > 0;

/** The rows of some runs over coordinates that the embedding only permutes, unless their values would have to move. */
export function sharedRows({ runs, factors }: Held, embedding: Embedding): SparseRows | undefined {
  if (!keepsRuns(embedding)) return undefined;
  const places = embedding.columnsOf(count(new Int32Array(runs.columns), 0, runs.columns, 0));
  const moved = renumbered(runs, places, embedding.length);
  if (!rise(moved)) return undefined;
  if (!factors) return runRows(moved);
  const columns = new Float64Array(embedding.length).fill(1);
  for (let j = 0; j < factors.columns.length; j++) columns[places[j]] = factors.columns[j];
  return runRows(moved, timesFactors(undefined, factors.rows, columns));
}

/** Entries over the embedding's columns as rows, which are runs where those are long. */
export function sortedRows(rows: number, entries: Triplets, embedding: Embedding): SparseRows {
  const a = compress(rows, embedding.length, entries);
  const runs = keepsRuns(embedding) && longRunsOf(a);
  return runs ? runRows(runs) : a;
}
