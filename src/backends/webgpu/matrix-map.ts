import type { Matrix, MatrixMap } from '../backend.js';
import { type MatrixFamily, SPARSE } from '../matrix-family.js';
import { DenseGram } from './dense-gram.js';
import { viewOf } from './handles.js';
import { groupsFor, kernel, TRIPS } from './kernel.js';
import { forEntries, piecesWith } from './pieces.js';
import { multiplyRows, SOFT_MULTIPLICATIONS } from './product.js';
import type { Queue } from './queue.js';
import { RankOneGram } from './rank-one-gram.js';
import { Pieces, SparseGram } from './sparse-gram.js';
import { SparseMap } from './sparse-operator.js';
import { F64, type View } from './view.js';

/** An entry of a product costs about this many times more in soft float than as part of the whole. */
const SAMPLING_COST = 16;

/** The positions that some piece has an entry at, if computing those alone is cheaper and takes one short dispatch. */
function fewPositions(queue: Queue, family: MatrixFamily): Uint32Array | undefined {
  const { batch, order, blockStarts } = family;
  const entries = batch * order ** 2;
  if (entries * F64 > queue.capacity || order > TRIPS) return undefined;
  const most = Math.min(entries / SAMPLING_COST, SOFT_MULTIPLICATIONS / order);
  const positions = new Set<number>();
  for (let block = 0; block < batch; block++) {
    for (let piece = blockStarts[block]; piece < blockStarts[block + 1]; piece++) {
      forEntries(family, piece, (row, column) => positions.add((block * order + row) * order + column));
      if (positions.size > most) return undefined;
    }
  }
  return positions.size > 0 ? Uint32Array.from(positions) : undefined;
}

export class GpuMatrixMap extends SparseMap implements MatrixMap {
  private readonly sparse: SparseGram;
  private readonly sparseValues: View;
  private readonly rankOne: RankOneGram;
  private readonly dense: DenseGram;
  /** The entries that the map reads, if they are few. */
  private readonly sample?: { readonly positions: GPUBuffer; readonly count: number };

  constructor(
    private readonly queue: Queue,
    family: MatrixFamily,
  ) {
    const { batch, order, blockStarts, owners, entries } = family;
    super(queue, (add) => {
      for (let block = 0; block < batch; block++) {
        for (let piece = blockStarts[block]; piece < blockStarts[block + 1]; piece++) {
          forEntries(family, piece, (row, column, value) =>
            add(owners[piece], (block * order + row) * order + column, value),
          );
        }
      }
    });
    const pieces = new Pieces();
    const values: number[] = [];
    piecesWith(family, SPARSE).forEach((list, block) => {
      for (const piece of list) {
        for (let k = entries.starts[piece]; k < entries.starts[piece + 1]; k++) {
          pieces.places.push(entries.rows[k] * 2 ** 16 + entries.columns[k]);
          values.push(entries.rows[k] === entries.columns[k] ? entries.values[k] / 2 : entries.values[k]);
        }
        pieces.close(block, owners[piece]);
      }
    });
    this.sparse = new SparseGram(queue, pieces, order);
    this.sparseValues = queue.memory.constant(Float64Array.from(values));
    this.rankOne = new RankOneGram(queue, family);
    this.dense = new DenseGram(queue, family);
    const positions = fewPositions(queue, family);
    this.sample = positions && { positions: queue.memory.upload(positions), count: positions.length };
  }

  applyProduct(out: Matrix, alpha: number, a: Matrix, b: Matrix): void {
    const { queue, sample } = this;
    const product = queue.memory.scratch('images', viewOf(a).size);
    if (sample) {
      const operands = [product, viewOf(a), viewOf(b), sample.positions];
      queue.dispatch(kernel(['soft-float', 'sampled-product']), groupsFor(sample.count), operands, [
        a.rows,
        sample.count,
      ]);
    } else multiplyRows(queue, product, viewOf(a).transposed(), viewOf(b));
    this.apply(out, alpha, product);
  }

  addGram(gram: Matrix, p: Matrix, q: Matrix, bits?: number): void {
    const [out, left, right] = [gram, p, q].map(viewOf);
    this.sparse.add(out, this.sparseValues, left, right);
    this.rankOne.add(out, left, right);
    this.dense.add(out, left, right, bits);
  }
}
