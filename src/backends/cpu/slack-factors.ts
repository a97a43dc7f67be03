/** Two ways to hold a square root F of S⁻¹ = FᵀF. */
import type { CholeskyPlan } from '../../algebra/factors/cholesky-plan.js';
import { copyIndices, rowChooser } from '../../algebra/factors/kernel-rows.js';
import { SparseCholesky } from '../../algebra/factors/sparse-cholesky.js';
import { inversePermutation } from '../../algebra/ordering/pattern.js';
import type { Scratch } from '../../algebra/scratch.js';
import type { SparseRows } from '../../algebra/sparse.js';
import type { SlackEntries } from './slack-entries.js';

/** The operations are those of `SlackAlgebra`. */
export interface SlackFactor {
  /** False if S could not be factored. */
  invert(inverse: Float64Array, s: SlackEntries): boolean;
  solve(out: Float64Array, alpha: number, b: Float64Array, beta: number): void;
  inverseTrace(f: Float64Array, work: Float64Array): number;
  /** image = F d Fᵀ u. It overwrites u. */
  congruence(d: SlackEntries, u: Float64Array, image: Float64Array): void;
}

/** Right-hand sides at a time. Long rows stream best, but a band that is transposed first must stay in cache. */
const WIDEST = 1024;
const TRANSPOSED = 64;

export class SparseFactor implements SlackFactor {
  private readonly n: number;
  private readonly cholesky: SparseCholesky;
  /** The permutations into the factor's order and out of it. */
  private readonly into: SparseRows;
  private readonly outOf: SparseRows;

  constructor(
    private readonly scratch: Scratch,
    plan: CholeskyPlan,
    outer?: Float64Array,
  ) {
    const { kernels } = scratch;
    this.n = plan.order.length;
    this.cholesky = new SparseCholesky(scratch, plan, outer);
    const choose = rowChooser(kernels, this.n);
    this.into = choose(copyIndices(kernels, plan.order));
    this.outOf = choose(copyIndices(kernels, inversePermutation(plan.order)));
  }

  invert(inverse: Float64Array, { whole, weight }: SlackEntries): boolean {
    const { n, panel } = this;
    const { passes } = this.scratch.kernels;
    if (!this.cholesky.factor(whole, weight)) return false;
    this.eachBand(WIDEST, (first, width) => {
      passes.fill(n * width, panel, 0);
      for (let k = 0; k < width; k++) panel[this.outOf.indices[first + k] * width + k] = 1;
      this.solvePanel(width, 1, 0, inverse.subarray(first));
    });
    passes.mirror(n, inverse);
    return true;
  }

  solve(out: Float64Array, alpha: number, b: Float64Array, beta: number): void {
    const { n, panel } = this;
    this.eachBand(WIDEST, (first, width) => {
      this.scratch.kernels.passes.multiplyRows(this.into, 0, n, width, 1, b.subarray(first), n, 0, panel, width);
      this.solvePanel(width, alpha, beta, out.subarray(first));
    });
  }

  /** It is ‖F fᵀ‖². */
  inverseTrace(f: Float64Array): number {
    const { n, panel, scratch } = this;
    const columns = scratch.float64('left band', n * TRANSPOSED);
    const { kernels } = scratch;
    let sum = 0;
    this.eachBand(TRANSPOSED, (first, width) => {
      kernels.passes.transpose(width, n, columns, width, f.subarray(first * n), n);
      kernels.passes.multiplyRows(this.into, 0, n, width, 1, columns, width, 0, panel, width);
      this.cholesky.forward(width, panel);
      sum += kernels.dot(n * width, panel, panel);
    });
    return sum;
  }

  congruence(d: SlackEntries, u: Float64Array, image: Float64Array): void {
    const { n, cholesky } = this;
    const { passes } = this.scratch.kernels;
    cholesky.backward(1, u);
    passes.multiplyRows(this.outOf, 0, n, 1, 1, u, 1, 0, image, 1);
    d.multiply(u, 1, image, 0);
    passes.multiplyRows(this.into, 0, n, 1, 1, u, 1, 0, image, 1);
    cholesky.forward(1, image);
  }

  private get panel(): Float64Array {
    return this.scratch.float64('square', this.n * Math.min(this.n, WIDEST));
  }

  private eachBand(widest: number, visit: (first: number, width: number) => void): void {
    for (let first = 0; first < this.n; first += widest) visit(first, Math.min(widest, this.n - first));
  }

  private solvePanel(width: number, alpha: number, beta: number, out: Float64Array): void {
    const { n, panel, cholesky } = this;
    cholesky.forward(width, panel);
    cholesky.backward(width, panel);
    this.scratch.kernels.passes.multiplyRows(this.outOf, 0, n, width, alpha, panel, width, beta, out, n);
  }
}

export class DenseFactor implements SlackFactor {
  private readonly root: Float64Array;
  private inverse: Float64Array;

  constructor(
    private readonly scratch: Scratch,
    private readonly n: number,
  ) {
    this.inverse = this.root = scratch.kernels.float64(n * n);
  }

  invert(inverse: Float64Array, s: SlackEntries): boolean {
    const { n, root } = this;
    const { kernels } = this.scratch;
    s.expand(root);
    if (!kernels.potrf(n, root, n)) return false;
    kernels.trtri(n, root, n);
    this.square(inverse, root);
    this.inverse = inverse;
    return true;
  }

  solve(out: Float64Array, alpha: number, b: Float64Array, beta: number): void {
    const { n } = this;
    this.scratch.kernels.gemm(false, false, n, n, n, alpha, this.inverse, n, b, n, beta, out, n);
  }

  inverseTrace(f: Float64Array, work: Float64Array): number {
    this.square(work, f);
    return this.scratch.kernels.dot(this.n ** 2, work, this.inverse);
  }

  congruence(d: SlackEntries, u: Float64Array, image: Float64Array): void {
    const { n, root } = this;
    const { kernels } = this.scratch;
    kernels.trmv(true, n, root, n, u);
    d.multiply(image, 1, u, 0);
    kernels.trmv(false, n, root, n, image);
  }

  /** out = fᵀf, from the lower triangle of f. */
  private square(out: Float64Array, f: Float64Array): void {
    const { kernels } = this.scratch;
    kernels.passes.scale(this.n ** 2, out, 1, f);
    kernels.lauum(this.n, out, this.n);
    kernels.passes.mirror(this.n, out);
  }
}
