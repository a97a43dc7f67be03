import { invert, listCount, listLength, type Pattern, PatternBuilder } from '../../algebra/ordering/pattern.js';
import { packedLength, packedRow } from '../../algebra/packed.js';
import type { SparseRows } from '../../algebra/sparse.js';
import { seek } from '../../algebra/sparse.js';
import { vectorLength } from '../../restate/coordinates.js';
import type { StandardForm } from '../../restate/standard-form.js';
import type { SparseHessian } from './terms.js';

/** How the rows of A meet the semidefinite blocks. Where one row meets one block is a piece: a symmetric matrix Aᵢ. */
export interface BlockPieces {
  /** The first column of each block, and last the number of columns. */
  readonly firstColumn: Int32Array;
  /** The rows of each block. */
  readonly rows: Pattern;
  /** The multiplications that it takes to form all tr(Aᵢ p Aⱼ q). */
  readonly work: number;
}

/** Reads only the ends of each piece, so that it is quick on dense data too. */
export function findPieces({ A, cones }: StandardForm): BlockPieces {
  const orders = cones.semidefinite;
  const firstColumn = new Int32Array(orders.length + 1).fill(vectorLength(cones));
  for (let b = 0; b < orders.length; b++) firstColumn[b + 1] = firstColumn[b] + packedLength(orders[b]);
  const later = new Float64Array(orders.length);
  const blocksOfRows = new PatternBuilder();
  let work = 0;
  for (let i = 0; i < A.rows; i++) {
    for (let k = seek(A, i, firstColumn[0]); k < A.starts[i + 1]; ) {
      const b = blockOf(firstColumn, A.indices[k]);
      const count = seek(A, i, firstColumn[b + 1]) - k;
      const touched = Math.min(2 * count, orders[b]);
      later[b] += count;
      work += 2 * count * orders[b] + 2 * touched * Math.min(later[b], packedLength(orders[b])) + later[b];
      blocksOfRows.add(b);
      k += count;
    }
    blocksOfRows.endList();
  }
  return { firstColumn, rows: invert(blocksOfRows.build(), orders.length), work };
}

function blockOf(firstColumn: Int32Array, column: number): number {
  let low = 0;
  for (let high = firstColumn.length - 1; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (firstColumn[middle] <= column) low = middle;
    else high = middle;
  }
  return low;
}

/** Forms the entries tr(Aᵢ p Aⱼ q) of the Newton matrix, a column at a time. */
export class BlockAssembler {
  /** Each block's pieces, by the rising position of their rows, and the other way round. */
  private readonly pieces: Pattern;
  private readonly byPosition: Pattern & { sources: Int32Array };
  /** The entries of each piece. Those on the diagonal are halved, so that Aᵢ = Σ value (e_row e_columnᵀ + its transpose). */
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  /** The nonzero rows of Aᵢ q: how many, which, where each is kept (or −1), and their values. */
  private touchedCount = 0;
  private readonly touched: Int32Array;
  private readonly slots: Int32Array;
  private readonly half: Float64Array;
  /** The lower triangle of p Aᵢ q + q Aᵢ p. */
  private readonly whole: Float64Array;

  constructor(
    A: SparseRows,
    private readonly orders: readonly number[],
    { firstColumn, rows }: BlockPieces,
    order: Int32Array,
    position: Int32Array,
  ) {
    const placed = { starts: rows.starts, indices: rows.indices.map((row) => position[row]) };
    this.pieces = invert(invert(placed, order.length), orders.length);
    this.byPosition = invert(this.pieces, order.length);
    let count = 0;
    for (let i = 0; i < A.rows; i++) count += A.starts[i + 1] - seek(A, i, firstColumn[0]);
    this.starts = new Int32Array(rows.indices.length + 1);
    this.rows = new Int32Array(count);
    this.columns = new Int32Array(count);
    this.values = new Float64Array(count);
    let largest = 0;
    for (let b = 0, piece = 0, at = 0; b < listCount(rows); b++) {
      if (listLength(rows, b) > 0) largest = Math.max(largest, orders[b]);
      for (; piece < rows.starts[b + 1]; piece++) {
        const i = order[this.pieces.indices[piece]];
        for (let k = seek(A, i, firstColumn[b]), end = seek(A, i, firstColumn[b + 1]); k < end; k++, at++) {
          const index = A.indices[k] - firstColumn[b];
          this.rows[at] = packedRow(index);
          this.columns[at] = index - packedLength(this.rows[at]);
          this.values[at] = this.rows[at] === this.columns[at] ? A.values[k] / 2 : A.values[k];
        }
        this.starts[piece + 1] = at;
      }
    }
    this.touched = new Int32Array(largest);
    this.slots = new Int32Array(largest).fill(-1);
    this.half = new Float64Array(largest * largest);
    this.whole = new Float64Array(largest * largest);
  }

  /** Adds column j, from its diagonal down, or its diagonal entry alone. */
  addColumn(j: number, column: Float64Array, hessian: SparseHessian, diagonalOnly: boolean): void {
    const { byPosition, pieces, starts, rows, columns, values, whole } = this;
    for (let at = byPosition.starts[j]; at < byPosition.starts[j + 1]; at++) {
      const block = byPosition.indices[at];
      const first = byPosition.sources[at];
      const end = diagonalOnly ? first + 1 : pieces.starts[block + 1];
      const n = this.orders[block];
      const { p, q } = hessian.semidefinite[block];
      this.multiply(first, q, n);
      const tabulate = starts[end] - starts[first] > packedLength(n);
      if (tabulate) for (let r = 0; r < n; r++) for (let c = 0; c <= r; c++) whole[r * n + c] = this.entry(p, n, r, c);
      for (let piece = first; piece < end; piece++) {
        let sum = 0;
        for (let k = starts[piece]; k < starts[piece + 1]; k++) {
          sum += values[k] * (tabulate ? whole[rows[k] * n + columns[k]] : this.entry(p, n, rows[k], columns[k]));
        }
        column[pieces.indices[piece]] += sum;
      }
    }
  }

  private multiply(piece: number, q: Float64Array, n: number): void {
    for (; this.touchedCount > 0; this.touchedCount--) this.slots[this.touched[this.touchedCount - 1]] = -1;
    for (let k = this.starts[piece]; k < this.starts[piece + 1]; k++) {
      this.addRow(this.rows[k], this.values[k], q, this.columns[k], n);
      this.addRow(this.columns[k], this.values[k], q, this.rows[k], n);
    }
  }

  private addRow(row: number, value: number, q: Float64Array, source: number, n: number): void {
    const { half, slots } = this;
    if (slots[row] < 0) {
      slots[row] = this.touchedCount * n;
      this.touched[this.touchedCount++] = row;
      for (let c = 0; c < n; c++) half[slots[row] + c] = 0;
    }
    for (let c = 0, at = slots[row]; c < n; c++) half[at + c] += value * q[source * n + c];
  }

  private entry(p: Float64Array, n: number, r: number, c: number): number {
    const { half, touched } = this;
    let sum = 0;
    for (let t = 0; t < this.touchedCount; t++) {
      const row = touched[t] * n;
      sum += p[row + r] * half[t * n + c] + p[row + c] * half[t * n + r];
    }
    return sum;
  }
}
