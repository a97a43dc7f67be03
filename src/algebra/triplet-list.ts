/** Entries in any order, counted from 0. Repeated entries add up. */
export interface Triplets {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** A copy of `array` with room for `length` entries. */
export function grown<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** Room costs nothing until it is touched, and each copy touches it all. */
export const roomAfter = (length: number): number => length + Math.min(3 * length, 2 ** 26) + 16;

/** Triplets whose number is not known beforehand. */
export class TripletList {
  length = 0;
  rows: Int32Array;
  columns: Int32Array;
  values: Float64Array;

  constructor(capacity = 256) {
    this.rows = new Int32Array(capacity);
    this.columns = new Int32Array(capacity);
    this.values = new Float64Array(capacity);
  }

  add(row: number, column: number, value: number): void {
    if (this.length === this.rows.length) this.grow(roomAfter(this.length));
    this.rows[this.length] = row;
    this.columns[this.length] = column;
    this.values[this.length++] = value;
  }

  protected grow(capacity: number): void {
    this.rows = grown(this.rows, capacity);
    this.columns = grown(this.columns, capacity);
    this.values = grown(this.values, capacity);
  }

  /** Drops the entries that fail a test. The rest keep their order. */
  keep(test: (k: number) => boolean): void {
    const { rows, columns, values, length } = this;
    let kept = 0;
    for (let k = 0; k < length; k++) {
      if (!test(k)) continue;
      rows[kept] = rows[k];
      columns[kept] = columns[k];
      values[kept++] = values[k];
    }
    this.length = kept;
  }

  triplets(): Triplets {
    const { rows, columns, values, length } = this;
    return { rows: rows.subarray(0, length), columns: columns.subarray(0, length), values: values.subarray(0, length) };
  }
}
