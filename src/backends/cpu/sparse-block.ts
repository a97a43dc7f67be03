import type { CholeskyPlan } from '../../algebra/factors/cholesky-plan.js';
import { copyIndices, rowChooser, withPattern } from '../../algebra/factors/kernel-rows.js';
import { SparseCholesky } from '../../algebra/factors/sparse-cholesky.js';
import { lanczos } from '../../algebra/lanczos.js';
import { inversePermutation, type Pattern } from '../../algebra/ordering/pattern.js';
import type { Scratch } from '../../algebra/scratch.js';
import type { SparseRows } from '../../algebra/sparse.js';
import type { Cell, Matrix, SlackAlgebra } from '../backend.js';
import { data, setCell } from './host-matrix.js';

/** Right-hand sides at a time: few enough to stay in cache, or enough to repay a product with a dense tail. */
const NARROW = 32;
const WIDE = 128;

/** One block whose slack is held as the vector of its entries on a pattern, and factored sparsely. */
export class SparseBlock implements SlackAlgebra {
  private readonly n: number;
  private readonly pattern: SparseRows;
  /** The pattern as one row over a dense matrix. */
  private readonly flat: SparseRows;
  private readonly cholesky: SparseCholesky;
  /** The permutations into the factor's order and out of it. */
  private readonly into: SparseRows;
  private readonly outOf: SparseRows;
  private readonly width: number;
  private readonly panel: Float64Array;

  constructor(
    private readonly scratch: Scratch,
    pattern: Pattern,
    plan: CholeskyPlan,
  ) {
    const { kernels } = scratch;
    const { starts, indices } = pattern;
    const n = plan.order.length;
    this.n = n;
    this.pattern = withPattern(kernels, pattern, n);
    this.flat = withPattern(kernels, { starts: Int32Array.of(0, indices.length), indices }, n * n);
    for (let i = 0; i < n; i++) for (let k = starts[i]; k < starts[i + 1]; k++) this.flat.indices[k] += i * n;
    this.cholesky = new SparseCholesky(kernels, plan);
    const choose = rowChooser(kernels, n);
    this.into = choose(copyIndices(kernels, plan.order));
    this.outOf = choose(copyIndices(kernels, inversePermutation(plan.order)));
    this.width = this.cholesky.tailOrder > 0 ? WIDE : NARROW;
    this.panel = kernels.float64(n * this.width);
  }

  dot({ matrix, index }: Cell, x: Matrix, s: Matrix): void {
    const row = { ...this.flat, values: data(s) };
    this.scratch.kernels.passes.multiplyRows(row, 0, 1, 1, 1, data(x), 1, 0, data(matrix).subarray(index), 1);
  }

  multiply(out: Matrix, s: Matrix, b: Matrix, beta: number): void {
    const { n } = this;
    this.scratch.kernels.passes.multiplyRows(
      { ...this.pattern, values: data(s) },
      0,
      n,
      n,
      1,
      data(b),
      n,
      beta,
      data(out),
      n,
    );
  }

  invert(inverse: Matrix, s: Matrix, failed: Cell): void {
    const { n, panel } = this;
    const { passes } = this.scratch.kernels;
    const positive = this.cholesky.factor(this.pattern, data(s));
    setCell(failed, positive ? 0 : 1);
    if (!positive) return;
    this.eachBand((first, width) => {
      passes.fill(n * width, panel, 0);
      for (let k = 0; k < width; k++) panel[this.outOf.indices[first + k] * width + k] = 1;
      this.solvePanel(width, 1, 0, data(inverse).subarray(first));
    });
    passes.mirror(n, data(inverse));
  }

  solve(out: Matrix, alpha: number, b: Matrix, beta: number): void {
    const { n, panel } = this;
    this.eachBand((first, width) => {
      this.scratch.kernels.passes.multiplyRows(this.into, 0, n, width, 1, data(b).subarray(first), n, 0, panel, width);
      this.solvePanel(width, alpha, beta, data(out).subarray(first));
    });
  }

  /** It is ‖L⁻¹ fᵀ‖². */
  inverseTrace(out: Cell, f: Matrix): void {
    const { n, panel, scratch } = this;
    const columns = scratch.float64('left band', panel.length);
    const { kernels } = scratch;
    let sum = 0;
    this.eachBand((first, width) => {
      kernels.passes.transpose(width, n, columns, width, data(f).subarray(first * n), n);
      kernels.passes.multiplyRows(this.into, 0, n, width, 1, columns, width, 0, panel, width);
      this.cholesky.forward(width, panel);
      sum += kernels.dot(n * width, panel, panel);
    });
    setCell(out, sum);
  }

  leastRatio(out: Cell, d: Matrix, tolerance: number): void {
    const { n, scratch, cholesky } = this;
    const direction = { ...this.pattern, values: data(d) };
    const apply = (a: SparseRows, x: Float64Array, y: Float64Array): void =>
      scratch.kernels.passes.multiplyRows(a, 0, n, 1, 1, x, 1, 0, y, 1);
    const operator = (u: Float64Array, image: Float64Array): void => {
      cholesky.backward(1, u);
      apply(this.outOf, u, image);
      apply(direction, image, u);
      apply(this.into, u, image);
      cholesky.forward(1, image);
    };
    setCell(out, lanczos(scratch, n, operator, tolerance));
  }

  private eachBand(visit: (first: number, width: number) => void): void {
    for (let first = 0; first < this.n; first += this.width) visit(first, Math.min(this.width, this.n - first));
  }

  private solvePanel(width: number, alpha: number, beta: number, out: Float64Array): void {
    const { n, panel, cholesky } = this;
    cholesky.forward(width, panel);
    cholesky.backward(width, panel);
    this.scratch.kernels.passes.multiplyRows(this.outOf, 0, n, width, alpha, panel, width, beta, out, n);
  }
}
