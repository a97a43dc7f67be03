import { withPattern } from '../../algebra/factors/kernel-rows.js';
import { addOuterImage } from '../../algebra/outer-image.js';
import type { Scratch } from '../../algebra/scratch.js';
import type { SparseRows } from '../../algebra/sparse.js';
import { outerOnPattern, type SlackShape } from '../slack-shape.js';

/** What is left of an entry after its share of the outer product is rounding, if it is this small beside the entry. */
const ROUNDING = 4 * Number.EPSILON;

/** One slack at a time, as a sparse matrix plus `weight` v vᵀ. */
export class SlackEntries {
  weight = 0;
  /** The sparse matrix on the whole pattern, and without its zeros: a step often moves few of the entries. */
  readonly whole: SparseRows;
  readonly nonzeros: SparseRows;
  readonly v?: Float64Array;
  private readonly n: number;
  private readonly outer: ReturnType<typeof outerOnPattern>;

  constructor(
    private readonly scratch: Scratch,
    shape: SlackShape,
  ) {
    const { kernels } = scratch;
    this.n = shape.starts.length - 1;
    this.whole = withPattern(kernels, shape, this.n);
    this.nonzeros = withPattern(kernels, shape, this.n);
    this.outer = outerOnPattern(shape);
    if (!shape.outer) return;
    this.v = kernels.float64(this.n);
    this.v.set(shape.outer);
  }

  load(s: Float64Array): this {
    const { starts, indices, values } = this.whole;
    const { nonzeros, outer } = this;
    const weight = outer ? s[indices.length] / outer.normOff : 0;
    for (let i = 0, count = 0; i < this.n; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const rest = outer ? s[k] - weight * outer.entries[k] : s[k];
        values[k] = Math.abs(rest) < ROUNDING * Math.abs(s[k]) ? 0 : rest;
        if (values[k] === 0) continue;
        nonzeros.indices[count] = indices[k];
        nonzeros.values[count++] = rest;
      }
      nonzeros.starts[i + 1] = count;
    }
    this.weight = weight;
    return this;
  }

  /** out = S b + beta out, where both have `width` columns. */
  multiply(out: Float64Array, width: number, b: Float64Array, beta: number): void {
    const { n, v, weight, scratch } = this;
    const { kernels } = scratch;
    kernels.passes.multiplyRows(this.nonzeros, 0, n, width, 1, b, width, beta, out, width);
    if (v && weight !== 0) addOuterImage(scratch, n, width, weight, v, v, b, out);
  }

  /** Writes the full matrix. */
  expand(out: Float64Array): void {
    const { n, v } = this;
    const { kernels } = this.scratch;
    const { starts, indices, values } = this.nonzeros;
    if (v) kernels.gemm(false, false, n, n, 1, this.weight, v, 1, v, n, 0, out, n);
    else kernels.passes.fill(n * n, out, 0);
    for (let i = 0; i < n; i++) for (let k = starts[i]; k < starts[i + 1]; k++) out[i * n + indices[k]] += values[k];
  }
}
