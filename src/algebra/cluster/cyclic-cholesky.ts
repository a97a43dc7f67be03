import type { Reals } from '../vectors.js';
import type { CyclicTriangle } from './cyclic-triangle.js';
import { type Argument, typeLetter } from './scalapack.js';

/**
 * The Cholesky factor of a block-cyclic triangle, in place. Fortran sees an upper triangle, and counts from 1.
 *
 * ScaLAPACK factors each column of blocks and does the solves. Its own update of the remaining blocks is not used: the
 * PBLAS cut that into products of depth 32, which makes the whole about 1.6 times as slow.
 */
export class CyclicCholesky {
  /** The column of blocks that was factored last: its rows that match the local rows, and the local columns. */
  private readonly rooms: Float64Array[];

  constructor(private readonly triangle: CyclicTriangle) {
    const { kernels, rows, columns, layout } = triangle;
    this.rooms = [rows, columns].map((share) => kernels.float64(share.before(layout.order) * layout.block));
  }

  /** Factors the column of blocks that begins at `first`, and takes it from the rest. False if a pivot failed. */
  eliminate(first: number): boolean {
    const { order, block } = this.triangle.layout;
    const next = Math.min(first + block, order);
    const info = new Int32Array(1);
    this.call('potrf', 'U', next - first, ...this.from(first, first), info);
    if (next < order) {
      const panel = this.from(next, first);
      this.call('trsm', 'L', 'U', 'T', 'N', block, order - next, this.one, ...this.from(first, first), ...panel);
      this.triangle.addProduct(next, -1, block, ...this.spread(first));
    }
    return info[0] === 0;
  }

  /** Replaces x, which has `width` columns and lies on rank 0 alone, by (l lᵀ)⁻¹ x. */
  substitute(x: Reals, width: number): void {
    const { grid, layout } = this.triangle;
    const { order } = layout;
    const factor = this.from(0, 0);
    const whole = (m: number, n: number): Argument[] => [x, 1, 1, Int32Array.of(1, grid.context, m, n, m, n, 0, 0, m)];
    if (width === 1) for (const op of 'TN') this.call('trsv', 'U', op, 'N', order, ...factor, ...whole(order, 1), 1);
    else
      for (const op of 'NT')
        this.call('trsm', 'R', 'U', op, 'N', width, order, this.one, ...factor, ...whole(width, order));
  }

  /** Sends the blocks below a diagonal one along the rows of the grid, and from there down its columns. */
  private spread(first: number): [Reals, Reals] {
    const { grid, layout, rows, columns, values, stride, height, single } = this.triangle;
    const { order, block } = layout;
    const [byRow, byColumn] = this.rooms.map((room) =>
      single ? new Float32Array(room.buffer, room.byteOffset, room.length) : room,
    );
    const part = (panel: Reals, row: number, count: number): Reals =>
      panel.subarray(row * block, (row + count) * block);
    const top = rows.before(first + block);
    if (columns.holds(first)) {
      for (let row = top, at = top * stride + columns.before(first); row < height; row++, at += stride)
        byRow.set(values.subarray(at, at + block), row * block);
    }
    grid.broadcast('row', part(byRow, top, height - top), grid.row, columns.holder(first));
    for (let index = first + block; index < order; index += block) {
      if (!columns.holds(index)) continue;
      const count = Math.min(block, order - index);
      const target = part(byColumn, columns.before(index), count);
      if (rows.holds(index)) target.set(part(byRow, rows.before(index), count));
      grid.broadcast('column', target, rows.holder(index), grid.column);
    }
    return [byRow, byColumn];
  }

  /** The part of the matrix that begins at a row and a column, as ScaLAPACK takes it. */
  private from(row: number, column: number): Argument[] {
    const { values, grid, layout, stride } = this.triangle;
    const { order, block } = layout;
    return [values, column + 1, row + 1, Int32Array.of(1, grid.context, order, order, block, block, 0, 0, stride)];
  }

  private get one(): Reals {
    return (this.triangle.single ? Float32Array : Float64Array).of(1);
  }

  private call(name: string, ...values: Argument[]): void {
    this.triangle.grid.scalapack.call(`p${typeLetter(this.triangle.values)}${name}`, ...values);
  }
}
