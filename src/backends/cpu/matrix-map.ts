import type { SparseRows } from '../../problem/standard-form.js';
import { DOUBLE, type Matrix, type MatrixMap } from '../backend.js';
import type { MatrixFamily } from '../matrix-family.js';
import { DenseGram } from './dense-gram.js';
import { type FamilyBlock, familyBlocks } from './family-block.js';
import { data, items, type Scratch } from './host-matrix.js';
import { sampleProduct } from './sampling.js';
import { SparseGram } from './sparse-gram.js';
import { rowChooser } from './sparse-rows.js';
import { TermFinder } from './terms.js';

export class CpuMatrixMap implements MatrixMap {
  /** The family without its entries, which are in the blocks. */
  private readonly family: Pick<MatrixFamily, 'count' | 'order' | 'formulas' | 'factors'>;
  private readonly blocks: FamilyBlock[];
  /** For each block, the choice of its owners from an m-vector. */
  private readonly choices: SparseRows[];
  /** A value for each slot of a block, and for each of its pieces. */
  private readonly sampled: Float64Array;
  private readonly traces: Float64Array;
  private readonly denseGrams: DenseGram[];
  /** By whether p and q are one matrix. */
  private readonly sparseGrams = new Map<boolean, SparseGram[]>();

  constructor(
    private readonly scratch: Scratch,
    family: MatrixFamily,
  ) {
    const { kernels } = scratch;
    const { count, order, formulas, factors } = family;
    this.family = { count, order, formulas, factors };
    this.blocks = familyBlocks(family, kernels);
    this.denseGrams = this.blocks.map((block) => new DenseGram(scratch, block));
    this.sampled = kernels.float64(this.blocks.reduce((most, block) => Math.max(most, block.sparse.columns), 1));
    this.traces = kernels.float64(count);
    const choose = rowChooser(kernels, count);
    this.choices = this.blocks.map(({ owners }) => choose(owners));
  }

  apply(out: Matrix, alpha: number, x: Matrix): void {
    const { passes } = this.scratch.kernels;
    items(x).forEach((matrix, item) => {
      const { slots } = this.blocks[item];
      passes.sample(slots, slots.rows.length, matrix, this.sampled);
      this.addTraces(data(out), alpha, item);
    });
  }

  applyProduct(out: Matrix, alpha: number, a: Matrix, b: Matrix): void {
    this.blocks.forEach(({ slots }, item) => {
      sampleProduct(
        this.scratch,
        slots,
        slots.rows.length,
        slots.order,
        [items(a)[item], items(b)[item]],
        this.sampled,
      );
      this.addTraces(data(out), alpha, item);
    });
  }

  adjoint(out: Matrix, alpha: number, y: Matrix): void {
    const { sampled, traces } = this;
    const { kernels } = this.scratch;
    const { passes } = kernels;
    this.blocks.forEach(({ owners, slots, sparse, full }, item) => {
      const width = sparse.columns;
      passes.multiplyRows(this.choices[item], 0, owners.length, 1, alpha, data(y), 1, 0, traces, 1);
      passes.fill(width, sampled, 0);
      passes.spreadRows(sparse, traces, sampled);
      if (full.length > 0)
        kernels.gemv(true, full.length / width, width, 1, full, width, traces.subarray(sparse.rows), 1, sampled);
      passes.addSample(slots, sampled, items(out)[item]);
    });
  }

  addGram(gram: Matrix, p: Matrix, q: Matrix, bits = DOUBLE): void {
    const m = this.family.count;
    this.sparseGramsFor(p === q).forEach((sparse, item) => {
      sparse.add(data(gram), m, items(p)[item], items(q)[item]);
      this.denseGrams[item].add(data(gram), m, items(p)[item], items(q)[item], bits);
    });
  }

  private sparseGramsFor(symmetric: boolean): SparseGram[] {
    const known = this.sparseGrams.get(symmetric);
    if (known) return known;
    const finder = new TermFinder(this.family, symmetric);
    const grams = this.blocks.map((block) => new SparseGram(this.scratch, block, finder.find(block)));
    this.sparseGrams.set(symmetric, grams);
    return grams;
  }

  /** out += alpha A u, from the sample of u in one block. */
  private addTraces(out: Float64Array, alpha: number, item: number): void {
    const { sampled, traces } = this;
    const { kernels } = this.scratch;
    const { sparse, full } = this.blocks[item];
    const width = sparse.columns;
    kernels.passes.multiplyRows(sparse, 0, sparse.rows, 1, alpha, sampled, 1, 0, traces, 1);
    if (full.length > 0)
      kernels.gemv(false, full.length / width, width, alpha, full, width, sampled, 0, traces.subarray(sparse.rows));
    kernels.passes.spreadRows(this.choices[item], traces, out);
  }
}
