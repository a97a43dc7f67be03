/** Triplets whose rows and columns stay runs until a program asks for them. */
import { type Factors, runRows, type Source, slabs, timesFactors } from './run-rows.js';
import { areLong, columnOfEach, type Runs, rowOfEach, withLazy } from './runs.js';
import type { Triplets } from './triplet-list.js';

/** Its runs may come in any order within a row, with no repeats. */
export interface Held extends Source {
  /** The runs and their factors are those of the transpose. */
  readonly transposed: boolean;
}

const HELD = new WeakMap<Triplets, Held>();

export function runTriplets(runs: Runs, transposed: boolean, factors?: Factors): Triplets {
  // Whoever has seen an array may change it, and from then on the arrays are the truth.
  const forget = (): void => void HELD.delete(triplets);
  const expand = (each: typeof rowOfEach) => (): Int32Array => {
    forget();
    return each(runs);
  };
  const rows = withLazy({}, 'rows', expand(transposed ? columnOfEach : rowOfEach), forget);
  const both = withLazy(rows, 'columns', expand(transposed ? rowOfEach : columnOfEach), forget);
  const triplets: Triplets = withLazy(both, 'values', () => runRows(runs, factors).values, forget);
  if (!areLong(runs)) return { ...triplets };
  HELD.set(triplets, { runs, transposed, factors });
  return triplets;
}

/** The runs behind some triplets, if they have any that fit a matrix of this shape. */
export function heldRuns(triplets: Triplets, rows: number, columns: number): Held | undefined {
  const held = HELD.get(triplets);
  const [height, width] = held?.transposed ? [columns, rows] : [rows, columns];
  return held?.runs.rows === height && held.runs.columns === width ? held : undefined;
}

/** The three arrays, without leaving them in dense data. */
export function expanded(triplets: Triplets): Triplets {
  const held = HELD.get(triplets);
  return held ? { ...runTriplets(held.runs, held.transposed, held.factors) } : triplets;
}

/** Plain triplets whole, and dense data a few thousand at a time. A slab is read-only, and lasts until the next. */
export function* tripletSlabs(triplets: Triplets): Iterable<Triplets> {
  const held = HELD.get(triplets);
  if (!held) return yield triplets;
  let owners: Int32Array | undefined;
  for (const { first, end, starts, indices, values } of slabs(runRows(held.runs, held.factors))) {
    owners ??= new Int32Array(indices.length);
    for (let i = first; i < end; i++) owners.fill(i, starts[i], starts[i + 1]);
    const [down, across] = [owners, indices].map((array) => array.subarray(0, starts[end]));
    const [rows, columns] = held.transposed ? [across, down] : [down, across];
    yield { rows, columns, values: values.subarray(0, starts[end]) };
  }
}

/** diag(ofRows) A diag(ofColumns), for factors that are powers of two. Dense data are not copied. */
export function scaledTriplets(A: Triplets, ofRows: Float64Array, ofColumns: Float64Array): Triplets {
  const held = heldRuns(A, ofRows.length, ofColumns.length);
  if (held) {
    const [rows, columns] = held.transposed ? [ofColumns, ofRows] : [ofRows, ofColumns];
    return runTriplets(held.runs, held.transposed, timesFactors(held.factors, rows, columns));
  }
  const { rows, columns, values: given } = A;
  const values = new Float64Array(given.length);
  for (let k = 0; k < values.length; k++) values[k] = ofRows[rows[k]] * given[k] * ofColumns[columns[k]];
  return { rows, columns, values };
}
