import { type Cell, type Factorization, type Matrix, SINGLE } from '../backend.js';
import { entrywise } from './entrywise.js';
import { entryOf, viewOf } from './handles.js';
import type { Queue } from './queue.js';
import { rowScales } from './reductions.js';
import { factorInPlace, solveRows, solveRowsTransposed } from './triangular.js';
import { F32, F64, View } from './view.js';

/** At `SINGLE` precision the factor is stored, made and used in plain f32. */
export class GpuFactorization implements Factorization {
  private lower: View;
  /** The factors that take the matrix to unit diagonal, as a column. */
  private readonly scales: View;
  private bits?: number;

  constructor(
    private readonly queue: Queue,
    order: number,
  ) {
    this.lower = queue.memory.allocate([1, order, order]);
    this.scales = queue.memory.allocate([1, order, 1]);
  }

  factor(matrix: Matrix, { bits, shift }: { bits: number; shift: number }, failed: Cell): void {
    const { queue, scales } = this;
    const a = viewOf(matrix);
    this.bits = bits;
    this.lower = new View(this.lower.buffer, bits <= SINGLE ? F32 : F64, 0, a.size);
    entrywise(queue, 'unitScale', scales, [a.diagonal()]);
    entrywise(queue, 'tripleProduct', this.lower, [a, scales, scales.transposed()], { above: 'keep' });
    entrywise(queue, 'guardedConstant', this.lower.diagonal(), [scales], { alpha: 1 + shift });
    factorInPlace(queue, this.lower, entryOf(failed), bits);
  }

  solve(matrix: Matrix): void {
    const { queue, lower } = this;
    const rows = viewOf(matrix).transposed();
    const scales = this.scales.transposed();
    entrywise(queue, 'product', rows, [rows, scales]);
    // Each right-hand side is brought to about 1, which f32 needs for its range.
    const sizes = rowScales(queue, 'row scales', rows);
    const x = queue.memory.scratch('solutions', rows.size, lower.width);
    entrywise(queue, 'unscaled', x, [rows, sizes]);
    solveRows(queue, x, lower, this.bits);
    solveRowsTransposed(queue, x, lower, this.bits);
    entrywise(queue, 'tripleProduct', rows, [x, sizes, scales]);
  }
}
