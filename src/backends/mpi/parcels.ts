/** The data of maps as they travel between ranks: without whatever is made on demand, which can be far larger. */
import { runRows, sourceOf } from '../../algebra/run-rows.js';
import type { SparseRows } from '../../algebra/sparse.js';
import type { MatrixFamily } from '../matrix-family.js';

export type RowsParcel = SparseRows | NonNullable<ReturnType<typeof sourceOf>>;

export const packRows = (a: SparseRows): RowsParcel => sourceOf(a) ?? a;

export const unpackRows = (parcel: RowsParcel): SparseRows =>
  'runs' in parcel ? runRows(parcel.runs, parcel.factors) : parcel;

/** A family's rows go apart, since all the families of a problem share them. */
export interface FamilyParcel extends Omit<MatrixFamily, 'entries' | 'source'> {
  readonly starts: Int32Array;
  readonly source: Omit<MatrixFamily['source'], 'a'>;
}

export const packFamily = ({ entries, source: { a: _, ...source }, ...rest }: MatrixFamily): FamilyParcel => ({
  ...rest,
  starts: entries.starts,
  source,
});

/** The CPU reads entries from the rows alone. */
export const unpackFamily = ({ starts, source, ...rest }: FamilyParcel, a: SparseRows): MatrixFamily => ({
  ...rest,
  entries: { starts } as MatrixFamily['entries'],
  source: { ...source, a },
});
