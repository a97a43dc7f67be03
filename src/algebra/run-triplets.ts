/** Triplets whose rows and columns stay runs until a program asks for them. */
import { areLong, columnOfEach, type Runs, rowOfEach, withLazy } from './runs.js';
import type { Triplets } from './triplet-list.js';

export interface Held {
  /** In any order within a row, with no repeats. */
  readonly runs: Runs;
  /** The runs are those of the transpose. */
  readonly transposed: boolean;
}

const HELD = new WeakMap<Triplets, Held>();

export function runTriplets(runs: Runs, transposed: boolean): Triplets {
  // Whoever has seen an array may change it, and from then on the arrays are the truth.
  const forget = (): void => void HELD.delete(triplets);
  const expand = (each: typeof rowOfEach) => (): Int32Array => {
    forget();
    return each(runs);
  };
  const rows = withLazy({}, 'rows', expand(transposed ? columnOfEach : rowOfEach), forget);
  const both = withLazy(rows, 'columns', expand(transposed ? rowOfEach : columnOfEach), forget);
  const triplets = Object.assign(both, { values: runs.values });
  if (!areLong(runs)) return { ...triplets };
  HELD.set(triplets, { runs, transposed });
  return triplets;
}

/** The runs behind some triplets, if they have any that fit a matrix of this shape. */
export function heldRuns(triplets: Triplets, rows: number, columns: number): Held | undefined {
  const held = HELD.get(triplets);
  if (held?.runs.values !== triplets.values) return undefined;
  const [height, width] = held.transposed ? [columns, rows] : [rows, columns];
  return held.runs.rows === height && held.runs.columns === width ? held : undefined;
}
