import type { Triplets } from '../problem/problem.js';

/** A growing list of the entries of a sparse matrix. */
export class Entries {
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  private readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }

  triplets(): Triplets {
    return {
      rows: new Int32Array(this.rows),
      columns: new Int32Array(this.columns),
      values: new Float64Array(this.values),
    };
  }
}
