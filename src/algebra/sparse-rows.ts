/**
 * Compressed rows: row i holds positions `starts[i]` to `starts[i + 1]`, by rising column, with no repeat or zero.
 * Dense data make `indices` and `values` only when asked (see run-rows.ts), so a pass that meets them takes `slabs`.
 */
export interface SparseRows {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}
