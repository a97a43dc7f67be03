import { addProduct, addTransposedProduct } from '../../problem/sparse.js';
import type { Matrix, MatrixMap } from '../backend.js';
import type { MatrixFamily } from '../matrix-family.js';
import { DenseGram } from './dense-gram.js';
import { type FamilyBlock, familyBlocks, sample } from './family-block.js';
import { data, items, type Scratch } from './host-matrix.js';
import { denseAdvantage } from './products.js';
import { SparseGram } from './sparse-gram.js';

const BAND = 8;

export class CpuMatrixMap implements MatrixMap {
  private readonly blocks: FamilyBlock[];
  /** A value for each position of a block's pattern, and for each of its pieces. */
  private readonly sampled: Float64Array;
  private readonly traces: Float64Array;
  private grams?: (SparseGram | DenseGram)[][];

  constructor(
    private readonly scratch: Scratch,
    private readonly family: MatrixFamily,
  ) {
    this.blocks = familyBlocks(family, scratch.kernels);
    this.sampled = scratch.kernels.float64(
      this.blocks.reduce((most, block) => Math.max(most, block.sparse.columns), 1),
    );
    this.traces = scratch.kernels.float64(family.count);
  }

  apply(out: Matrix, alpha: number, x: Matrix): void {
    this.blocks.forEach((block, item) => {
      sample(block, items(x)[item], this.sampled);
      this.addTraces(data(out), alpha, block);
    });
  }

  applyProduct(out: Matrix, alpha: number, a: Matrix, b: Matrix): void {
    const { scratch, sampled } = this;
    const n = this.family.order;
    this.blocks.forEach((block, item) => {
      const left = items(a)[item];
      const right = items(b)[item];
      if (2 * block.sparse.columns * denseAdvantage(scratch.kernels) < n * n)
        sampleProduct(block, left, right, sampled);
      else {
        const product = scratch.float64('square', n * n);
        scratch.kernels.gemm(true, false, n, n, n, 1, left, n, right, n, 0, product, n);
        sample(block, product, sampled);
      }
      this.addTraces(data(out), alpha, block);
    });
  }

  adjoint(out: Matrix, alpha: number, y: Matrix): void {
    const { sampled, traces } = this;
    const n = this.family.order;
    const multipliers = data(y);
    this.blocks.forEach(({ owners, sparse, full, patternRows, patternColumns }, item) => {
      const width = sparse.columns;
      for (let t = 0; t < owners.length; t++) traces[t] = multipliers[owners[t]];
      sampled.fill(0, 0, width);
      addTransposedProduct(sampled, alpha, sparse, traces);
      if (full)
        this.scratch.kernels.gemv(
          true,
          full.length / width,
          width,
          alpha,
          full,
          width,
          traces.subarray(sparse.rows),
          1,
          sampled,
        );
      const target = items(out)[item];
      for (let slot = 0; slot < width; slot++) {
        const i = patternRows[slot];
        const j = patternColumns[slot];
        target[i * n + j] += sampled[slot];
        if (i !== j) target[j * n + i] += sampled[slot];
      }
    });
  }

  addGram(gram: Matrix, p: Matrix, q: Matrix): void {
    const { scratch, family } = this;
    this.grams ??= this.blocks.map((block) => [
      new SparseGram(scratch, family, block),
      new DenseGram(scratch, family, block),
    ]);
    this.grams.forEach((parts, item) => {
      for (const part of parts) part.add(data(gram), items(p)[item], items(q)[item]);
    });
  }

  private addTraces(out: Float64Array, alpha: number, { owners, sparse, full }: FamilyBlock): void {
    const { sampled, traces } = this;
    const width = sparse.columns;
    traces.fill(0, 0, sparse.rows);
    addProduct(traces, 1, sparse, sampled);
    if (full)
      this.scratch.kernels.gemv(
        false,
        full.length / width,
        width,
        1,
        full,
        width,
        sampled,
        0,
        traces.subarray(sparse.rows),
      );
    for (let t = 0; t < owners.length; t++) out[owners[t]] += alpha * traces[t];
  }
}

/** Samples aᵀ b without forming it. Its columns are short inner products over bands of rows, which stay in cache. */
function sampleProduct(block: FamilyBlock, a: Float64Array, b: Float64Array, out: Float64Array): void {
  const { order: n, patternRows, patternColumns } = block;
  out.fill(0, 0, patternRows.length);
  for (let first = 0; first < n; first += BAND) {
    const end = Math.min(first + BAND, n) * n;
    for (let slot = 0; slot < patternRows.length; slot++) {
      const i = patternRows[slot];
      const j = patternColumns[slot];
      let sum = 0;
      if (i === j) for (let k = first * n + i; k < end; k += n) sum += a[k] * b[k];
      else for (let row = first * n; row < end; row += n) sum += a[row + i] * b[row + j] + a[row + j] * b[row + i];
      out[slot] += sum;
    }
  }
}
