import type { DenseKernels } from '../dense-kernels.js';
import { inversePermutation, invert, type Pattern } from '../ordering/pattern.js';
import type { SparseRows } from '../sparse.js';
import type { CholeskyPlan } from './cholesky-plan.js';
import { withPattern } from './kernel-rows.js';

/** a = L Lᵀ in a planned order, kept as the steps of substitution so that many right-hand sides go side by side. */
export class SparseCholesky {
  readonly tailOrder: number;
  private readonly position: Int32Array;
  /** Row i of each is the new xᵢ in terms of x. They leave the tail's own triangle out. */
  private readonly forwardSteps: SparseRows;
  private readonly backwardSteps: SparseRows;
  /** The place in `backwardSteps` of each entry of `forwardSteps`. */
  private readonly twins: Int32Array;
  /** The inverse of the tail's triangle. */
  private readonly tail: Float64Array;
  private readonly row: Float64Array;

  constructor(
    private readonly kernels: DenseKernels,
    private readonly plan: CholeskyPlan,
  ) {
    const n = plan.order.length;
    const rows = invert(plan.columns, n);
    this.position = inversePermutation(plan.order);
    this.forwardSteps = withPattern(kernels, rows, n);
    this.backwardSteps = withPattern(kernels, plan.columns, n);
    this.twins = rows.sources;
    this.tailOrder = n - plan.head;
    this.tail = kernels.float64(this.tailOrder ** 2);
    this.row = new Float64Array(n);
  }

  /** Factors the matrix with these values on the pattern that was planned for. False if it is not positive definite. */
  factor({ starts, indices }: Pattern, values: Float64Array): boolean {
    const { kernels, plan, position, row, tail, tailOrder: t } = this;
    row.fill(0);
    for (let i = 0; i < row.length; i++) {
      for (let k = starts[plan.order[i]], end = starts[plan.order[i] + 1]; k < end; k++)
        if (position[indices[k]] <= i) row[position[indices[k]]] = values[k];
      if (!this.eliminate(i)) return false;
    }
    if (!kernels.potrf(t, tail, t)) return false;
    kernels.trtri(t, tail, t);
    return true;
  }

  /** x, which has `width` columns and its rows in the planned order, becomes L⁻¹x. */
  forward(width: number, x: Float64Array): void {
    this.kernels.passes.substitute(this.forwardSteps, false, width, x);
    this.applyTail(false, width, x);
  }

  /** x becomes L⁻ᵀx. */
  backward(width: number, x: Float64Array): void {
    this.applyTail(true, width, x);
    this.kernels.passes.substitute(this.backwardSteps, true, width, x);
  }

  /** Takes the sparse columns out of row i, and leaves `row` all zeros. Column j of L is known down to row i − 1. */
  private eliminate(i: number): boolean {
    const { row, twins, forwardSteps: rows } = this;
    const { starts, indices, values } = this.backwardSteps;
    const { head } = this.plan;
    const diagonal = rows.starts[i + 1] - 1;
    for (let k = rows.starts[i]; k < diagonal; k++) {
      const j = rows.indices[k];
      const entry = row[j];
      const inverseRoot = values[starts[j]];
      rows.values[k] = -entry * inverseRoot;
      values[twins[k]] = -entry * inverseRoot * inverseRoot;
      row[j] = 0;
      for (let below = starts[j] + 1, end = twins[k]; below <= end; below++)
        row[indices[below]] += values[below] * entry;
    }
    const inverseRoot = i < head ? 1 / Math.sqrt(row[i]) : 1;
    rows.values[diagonal] = 1;
    for (let k = rows.starts[i]; k <= diagonal; k++) rows.values[k] *= inverseRoot;
    values[starts[i]] = inverseRoot;
    if (i >= head) this.tail.set(row.subarray(head, i + 1), (i - head) * this.tailOrder);
    row.fill(0, Math.min(head, i), i + 1);
    return inverseRoot > 0 && Number.isFinite(inverseRoot);
  }

  private applyTail(transposed: boolean, width: number, x: Float64Array): void {
    const { kernels, tail, tailOrder: t } = this;
    if (t === 0) return;
    const rest = x.subarray(this.plan.head * width);
    if (width === 1) kernels.trmv(transposed, t, tail, t, rest);
    else kernels.trmm('left', transposed, t, width, tail, t, rest, width);
  }
}
