import type { DenseKernels } from '../dense-kernels.js';
import { listCount, listLength } from '../ordering/pattern.js';
import { KERNEL_WORK, type Supernodes } from './supernodes.js';

/** Solves in place with a unit lower triangular matrix that is stored in panels. All arrays come from the kernels. */
export class Substitution {
  /** The rows of each panel that plain loops handle: all of a small one, and the triangle of a large one. */
  private readonly looped: Int32Array;

  constructor(
    private readonly shape: Supernodes,
    private readonly entries: Float64Array,
    private readonly work: Float64Array,
    private readonly kernels: DenseKernels,
  ) {
    this.looped = new Int32Array(listCount(shape.rows)).map((_, s) => {
      const width = shape.firstColumn[s + 1] - shape.firstColumn[s];
      const height = listLength(shape.rows, s);
      return (height - width) * width < KERNEL_WORK ? height : width;
    });
  }

  solve(x: Float64Array): void {
    const { entries, work, looped, shape } = this;
    const { starts, indices } = shape.rows;
    for (let s = 0; s < looped.length; s++) {
      const first = shape.firstColumn[s];
      const width = shape.firstColumn[s + 1] - first;
      let row = (shape.offsets[s] | 0) + width;
      for (let r = 1; r < looped[s]; r++, row += width) {
        let sum = 0;
        for (let c = 0, end = Math.min(r, width); c < end; c++) sum += entries[row + c] * x[first + c];
        x[indices[starts[s] + r]] -= sum;
      }
      const rest = listLength(shape.rows, s) - looped[s];
      if (rest === 0) continue;
      this.kernels.gemv(false, rest, width, 1, entries.subarray(row), width, x.subarray(first), 0, work);
      for (let r = 0, k = starts[s] + width; r < rest; r++, k++) x[indices[k]] -= work[r];
    }
  }

  solveTransposed(x: Float64Array): void {
    const { entries, work, looped, shape } = this;
    const { starts, indices } = shape.rows;
    for (let s = looped.length - 1; s >= 0; s--) {
      const first = shape.firstColumn[s];
      const width = shape.firstColumn[s + 1] - first;
      const rest = listLength(shape.rows, s) - looped[s];
      let row = (shape.offsets[s] | 0) + looped[s] * width;
      if (rest > 0) {
        for (let r = 0, k = starts[s] + width; r < rest; r++, k++) work[r] = x[indices[k]];
        this.kernels.gemv(true, rest, width, -1, entries.subarray(row), width, work, 1, x.subarray(first));
      }
      for (let r = looped[s] - 1; r > 0; r--) {
        const known = x[indices[starts[s] + r]];
        row -= width;
        for (let c = 0, end = Math.min(r, width); c < end; c++) x[first + c] -= entries[row + c] * known;
      }
    }
  }
}
