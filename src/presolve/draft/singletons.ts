import { leadingColumns, type SparseRows } from '../../algebra/sparse.js';

/** Follows which of the first `span` columns have one entry left, as rows are taken away. */
export class Singletons {
  readonly counts: Int32Array;
  /** The exclusive or of the rows left in each column, which is the row itself when there is one. */
  readonly rows: Int32Array;
  private readonly waiting: number[] = [];
  private readonly a: SparseRows;

  constructor(
    whole: SparseRows,
    private readonly span = whole.columns,
  ) {
    const a = leadingColumns(whole, span);
    this.a = a;
    const { starts, indices } = a;
    this.counts = new Int32Array(span);
    this.rows = new Int32Array(span);
    for (let i = 0; i < a.rows; i++) {
      for (let k = starts[i]; k < starts[i + 1] && indices[k] < span; k++) {
        this.counts[indices[k]]++;
        this.rows[indices[k]] ^= i;
      }
    }
    for (let i = 0; i < a.rows; i++) {
      for (let k = starts[i]; k < starts[i + 1] && indices[k] < span; k++) {
        if (this.counts[indices[k]] === 1) this.waiting.push(indices[k]);
      }
    }
  }

  /** A column with one entry left. Each is offered once. */
  next(): number | undefined {
    let column = this.waiting.pop();
    while (column !== undefined && this.counts[column] !== 1) column = this.waiting.pop();
    return column;
  }

  removeRow(i: number): void {
    const { starts, indices } = this.a;
    for (let k = starts[i]; k < starts[i + 1] && indices[k] < this.span; k++) {
      this.rows[indices[k]] ^= i;
      if (--this.counts[indices[k]] === 1) this.waiting.push(indices[k]);
    }
  }
}
