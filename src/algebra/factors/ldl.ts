import type { DenseKernels } from '../dense-kernels.js';
import { listCount, listLength, NONE } from '../ordering/pattern.js';
import { largestMagnitude } from '../vectors.js';
import { Substitution } from './substitution.js';
import { KERNEL_WORK, MAX_WIDTH, type Supernodes } from './supernodes.js';

/** A pivot this small, relative to the terms that were summed into it, is rounding error. */
const LOST_PIVOT = 1e-15;
/** What replaces it, on the same scale: large enough that the rounding errors in its column do not spread. */
const REPLACED_PIVOT = 1e-12;
/** The pivot of an empty row, which makes its unknown zero. */
const EMPTY_PIVOT = 1e150;

/** Adds the entries of column j on and below the diagonal into `column`. */
export type ColumnSource = (j: number, column: Float64Array) => void;

/** A left-looking supernodal L D Lᵀ without pivoting, for a matrix whose pivots have known signs. */
export class SupernodalLdl {
  /** The panels of L, each row by row. */
  private readonly entries: Float64Array;
  private readonly pivots: Float64Array;
  /** The sum of the absolute values of the terms in each pivot. */
  private readonly magnitudes: Float64Array;
  /** All zeros between columns. */
  private readonly column: Float64Array;
  /** Where each row begins in the current panel. */
  private readonly rowOffsets: Int32Array;
  /** For each supernode, a linked list of the finished panels that update it next, and the row each has reached. */
  private readonly firstUpdate: Int32Array;
  private readonly nextUpdate: Int32Array;
  private readonly cursor: Int32Array;
  private readonly scaled: Float64Array;
  private readonly product: Float64Array;
  private readonly lower: Substitution;

  constructor(
    private readonly shape: Supernodes,
    private readonly signs: Int8Array,
    private readonly kernels: DenseKernels,
  ) {
    const n = shape.order.length;
    const count = listCount(shape.rows);
    let height = 0;
    for (let s = 0; s < count; s++) height = Math.max(height, listLength(shape.rows, s));
    this.entries = kernels.float64(shape.offsets[count]);
    this.scaled = kernels.float64(MAX_WIDTH * MAX_WIDTH);
    this.product = kernels.float64(MAX_WIDTH * height);
    this.lower = new Substitution(shape, this.entries, this.product, kernels);
    this.pivots = new Float64Array(n);
    this.magnitudes = new Float64Array(n);
    this.column = new Float64Array(n);
    this.rowOffsets = new Int32Array(n);
    this.firstUpdate = new Int32Array(count);
    this.nextUpdate = new Int32Array(count);
    this.cursor = new Int32Array(count);
  }

  /** False if the matrix has an entry that is not finite, or the factor overflows. */
  factor(source: ColumnSource): boolean {
    const { firstUpdate, nextUpdate, shape } = this;
    firstUpdate.fill(NONE);
    this.magnitudes.fill(0);
    this.entries.fill(0);
    for (let s = 0; s < firstUpdate.length; s++) {
      this.load(s, source);
      while (firstUpdate[s] !== NONE) {
        const finished = firstUpdate[s];
        firstUpdate[s] = nextUpdate[finished];
        this.schedule(finished, this.update(s, finished));
      }
      this.factorPanel(s);
      this.schedule(s, shape.rows.starts[s] + this.width(s));
    }
    return Number.isFinite(largestMagnitude(this.magnitudes));
  }

  /** Solves in place. `x` comes from the kernels. */
  solve(x: Float64Array): void {
    this.lower.solve(x);
    for (let j = 0; j < x.length; j++) x[j] /= this.pivots[j];
    this.lower.solveTransposed(x);
  }

  private width(s: number): number {
    return this.shape.firstColumn[s + 1] - this.shape.firstColumn[s];
  }

  private schedule(s: number, cursor: number): void {
    const { rows, supernodeOf } = this.shape;
    if (cursor === rows.starts[s + 1]) return;
    const target = supernodeOf[rows.indices[cursor]];
    this.cursor[s] = cursor;
    this.nextUpdate[s] = this.firstUpdate[target];
    this.firstUpdate[target] = s;
  }

  private load(s: number, source: ColumnSource): void {
    const { entries, column, rowOffsets, shape } = this;
    const { starts, indices } = shape.rows;
    const width = this.width(s);
    const end = starts[s + 1];
    for (let k = starts[s], at = shape.offsets[s]; k < end; k++, at += width) rowOffsets[indices[k]] = at;
    for (let c = 0, j = shape.firstColumn[s]; c < width; c++, j++) {
      source(j, column);
      this.magnitudes[j] += Math.abs(column[j]);
      for (let k = starts[s] + c, at = rowOffsets[j] + c; k < end; k++, at += width) {
        if (column[indices[k]] === 0) continue;
        entries[at] = column[indices[k]];
        column[indices[k]] = 0;
      }
    }
  }

  /** Subtracts a finished panel's share of L D Lᵀ from panel s, and returns its first row beyond the columns of s. */
  private update(s: number, finished: number): number {
    const { entries, scaled, product, pivots, rowOffsets, shape } = this;
    const { starts, indices } = shape.rows;
    const depth = this.width(finished);
    const from = this.cursor[finished];
    const height = starts[finished + 1] - from;
    const first = shape.firstColumn[s];
    const top = (shape.offsets[finished] + (from - starts[finished]) * depth) | 0;
    let span = 0;
    for (const last = shape.firstColumn[s + 1]; span < height && indices[from + span] < last; span++) {
      for (let k = 0, at = span * depth, j = shape.firstColumn[finished]; k < depth; k++, at++) {
        scaled[at] = entries[top + at] * pivots[j + k];
      }
    }
    if (depth === 1) {
      for (let r = 0; r < height; r++) {
        const row = rowOffsets[indices[from + r]] - first;
        const factor = entries[top + r];
        for (let c = 0, end = Math.min(span, r + 1); c < end; c++)
          entries[row + indices[from + c]] -= factor * scaled[c];
      }
    } else if (height * span * depth < KERNEL_WORK) {
      for (let r = 0, at = top; r < height; r++, at += depth) {
        const row = rowOffsets[indices[from + r]] - first;
        for (let c = 0, end = Math.min(span, r + 1); c < end; c++) {
          let sum = 0;
          for (let k = 0; k < depth; k++) sum += entries[at + k] * scaled[c * depth + k];
          entries[row + indices[from + c]] -= sum;
        }
      }
    } else if (height === listLength(shape.rows, s)) {
      const panel = entries.subarray(shape.offsets[s]);
      this.kernels.gemm(
        false,
        true,
        height,
        span,
        depth,
        -1,
        entries.subarray(top),
        depth,
        scaled,
        depth,
        1,
        panel,
        span,
      );
    } else {
      this.kernels.gemm(
        false,
        true,
        height,
        span,
        depth,
        1,
        entries.subarray(top),
        depth,
        scaled,
        depth,
        0,
        product,
        span,
      );
      for (let r = 0, at = 0; r < height; r++) {
        const row = rowOffsets[indices[from + r]] - first;
        for (let c = 0; c < span; c++) entries[row + indices[from + c]] -= product[at++];
      }
    }
    return from + span;
  }

  /** Row by row: solve with the triangle above to get a row of L D, then divide by D. */
  private factorPanel(s: number): void {
    const { entries, pivots, magnitudes, shape } = this;
    const width = this.width(s);
    const height = listLength(shape.rows, s);
    const first = shape.firstColumn[s];
    const top = shape.offsets[s] | 0;
    const byKernel = width > 4 && (height - width) * width * width > 2 * KERNEL_WORK;
    for (let r = 0, row = top; r < height; r++, row += width) {
      const length = Math.min(r, width);
      if (r < width || !byKernel) {
        for (let c = 1, above = top + width; c < length; c++, above += width) {
          let sum = entries[row + c];
          for (let k = 0; k < c; k++) sum -= entries[row + k] * entries[above + k];
          entries[row + c] = sum;
        }
      } else if (r === width) {
        this.kernels.trsm(
          'right',
          true,
          height - width,
          width,
          entries.subarray(top),
          width,
          entries.subarray(row),
          width,
        );
      }
      let sum = 0;
      let magnitude = 0;
      for (let c = 0; c < length; c++) {
        const multiplier = entries[row + c] / pivots[first + c];
        const term = multiplier * entries[row + c];
        entries[row + c] = multiplier;
        sum += term;
        magnitude += Math.abs(term);
      }
      magnitudes[shape.rows.indices[shape.rows.starts[s] + r]] += magnitude;
      if (r >= width) continue;
      this.setPivot(first + r, entries[row + r] - sum);
      entries[row + r] = 1;
    }
  }

  private setPivot(j: number, pivot: number): void {
    const sign = this.signs[j];
    const magnitude = this.magnitudes[j];
    if (sign * pivot > LOST_PIVOT * magnitude) this.pivots[j] = pivot;
    // A pivot of the wrong sign shows how large the errors have become.
    else this.pivots[j] = sign * (Math.max(REPLACED_PIVOT * magnitude, 100 * Math.abs(pivot)) || EMPTY_PIVOT);
  }
}
