import type { DenseKernels } from '../dense-kernels.js';
import { inversePermutation, invert } from '../ordering/pattern.js';
import { addOuterImage } from '../outer-image.js';
import type { Scratch } from '../scratch.js';
import { type SparseRows, seek } from '../sparse.js';
import type { CholeskyPlan } from './cholesky-plan.js';
import { withPattern } from './kernel-rows.js';

/** An outer product may cancel terms up to this many times the diagonal. Each power of ten costs a digit. */
const LARGEST_GROWTH = 1e3;

/** v in the planned order, (p, 0) and g. */
type Outer = Record<'v' | 'p' | 'g', Float64Array>;

/**
 * a + σ v vᵀ = L Lᵀ in a planned order, kept as the steps of substitution so that many right-hand sides go side by side.
 * The sparse steps take a to diag(I, T) and v to (p, q). With ρ = 1 + σ pᵀp, the further step I − g pᵀ, for
 * g = σ (p / (ρ + √ρ), q / ρ), takes the sum to diag(I, T + σ q qᵀ/ρ). So only the head of a need be definite.
 */
export class SparseCholesky {
  private readonly tailOrder: number;
  private readonly position: Int32Array;
  /** Row i of each is the new xᵢ in terms of x. They leave the tail's own triangle out. */
  private readonly forwardSteps: SparseRows;
  private readonly backwardSteps: SparseRows;
  /** The place in `backwardSteps` of each entry of `forwardSteps`. */
  private readonly twins: Int32Array;
  /** The inverse of the tail's triangle. */
  private readonly tail: Float64Array;
  private readonly row: Float64Array;
  private readonly kernels: DenseKernels;
  private readonly outer?: Outer;

  constructor(
    private readonly scratch: Scratch,
    private readonly plan: CholeskyPlan,
    v?: Float64Array,
  ) {
    const { kernels } = scratch;
    this.kernels = kernels;
    const n = plan.order.length;
    const rows = invert(plan.columns, n);
    this.position = inversePermutation(plan.order);
    this.forwardSteps = withPattern(kernels, rows, n);
    this.backwardSteps = withPattern(kernels, plan.columns, n);
    this.twins = rows.sources;
    this.tailOrder = n - plan.head;
    this.tail = kernels.float64(this.tailOrder ** 2);
    this.row = new Float64Array(n);
    if (v) this.outer = { v: Float64Array.from(plan.order, (i) => v[i]), p: kernels.float64(n), g: kernels.float64(n) };
  }

  /** a has the pattern that was planned for. False if the sum is not definite, or for σ > 0 if the head of a barely is. */
  factor(a: SparseRows, sigma = 0): boolean {
    const { starts, indices, values } = a;
    const { kernels, plan, position, row, tail, tailOrder: t } = this;
    row.fill(0);
    for (let i = 0; i < row.length; i++) {
      for (let k = starts[plan.order[i]], end = starts[plan.order[i] + 1]; k < end; k++)
        if (position[indices[k]] <= i) row[position[indices[k]]] = values[k];
      if (!this.eliminate(i)) return false;
    }
    if (!this.addOuter(a, sigma) || !kernels.potrf(t, tail, t)) return false;
    kernels.trtri(t, tail, t);
    return true;
  }

  /** x, which has `width` columns and its rows in the planned order, becomes L⁻¹x. */
  forward(width: number, x: Float64Array): void {
    this.kernels.passes.substitute(this.forwardSteps, false, width, x);
    if (this.outer) addOuterImage(this.scratch, this.row.length, width, -1, this.outer.g, this.outer.p, x, x);
    this.applyTail(false, width, x);
  }

  /** x becomes L⁻ᵀx. */
  backward(width: number, x: Float64Array): void {
    this.applyTail(true, width, x);
    if (this.outer) addOuterImage(this.scratch, this.row.length, width, -1, this.outer.p, this.outer.g, x, x);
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

  private addOuter(a: SparseRows, sigma: number): boolean {
    if (!this.outer) return true;
    const { kernels, tail, tailOrder: t } = this;
    const { head } = this.plan;
    const { v, p, g } = this.outer;
    p.set(v);
    kernels.passes.substitute(this.forwardSteps, false, 1, p);
    const rho = 1 + sigma * kernels.dot(head, p, p);
    for (let i = 0; i < p.length; i++) g[i] = (sigma * p[i]) / (i < head ? rho + Math.sqrt(rho) : rho);
    if (t > 0) kernels.gemm(false, false, t, t, 1, 1, g.subarray(head), 1, p.subarray(head), t, 1, tail, t);
    const isStable = sigma <= 0 || (rho <= LARGEST_GROWTH ** 2 && this.growth(a, sigma, this.outer) <= LARGEST_GROWTH);
    p.fill(0, head);
    return rho > 0 && isStable;
  }

  /** The largest term that the outer product adds to the diagonal of the tail, as a multiple of the sum's own entry. */
  private growth(a: SparseRows, sigma: number, { v, p, g }: Outer): number {
    const { head, order } = this.plan;
    let largest = 0;
    for (let i = head; i < order.length; i++) {
      const diagonal = a.values[seek(a, order[i], order[i])] + sigma * v[i] ** 2;
      largest = Math.max(largest, Math.abs((g[i] * p[i]) / diagonal));
    }
    return largest;
  }

  private applyTail(transposed: boolean, width: number, x: Float64Array): void {
    const { kernels, tail, tailOrder: t } = this;
    if (t === 0) return;
    const rest = x.subarray(this.plan.head * width);
    if (width === 1) kernels.trmv(transposed, t, tail, t, rest);
    else kernels.trmm('left', transposed, t, width, tail, t, rest, width);
  }
}
