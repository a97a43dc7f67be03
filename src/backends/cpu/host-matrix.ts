import type { Cell, Matrix } from '../backend.js';

export class HostMatrix implements Matrix {
  private views?: Float64Array[];

  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly batch: number,
    readonly data: Float64Array,
  ) {}

  /** The matrices of the batch. */
  get items(): Float64Array[] {
    const size = this.rows * this.columns;
    this.views ??= Array.from({ length: this.batch }, (_, k) => this.data.subarray(k * size, (k + 1) * size));
    return this.views;
  }
}

export const data = (matrix: Matrix): Float64Array => (matrix as HostMatrix).data;
export const items = (matrix: Matrix): Float64Array[] => (matrix as HostMatrix).items;

export function setCell({ matrix, index }: Cell, value: number): void {
  data(matrix)[index] = value;
}
