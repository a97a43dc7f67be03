/** The share of a Gram matrix from a rank-one piece w v vᵀ and a piece A that is not dense: w (q v)ᵀ A (p v). */
import { type MatrixFamily, RANK_ONE, SPARSE } from '../matrix-family.js';
import { entrywise } from './entrywise.js';
import { addPair, forEntries, piecesWith, slotsIn } from './pieces.js';
import type { Queue } from './queue.js';
import { asRows, asVector, SparseOperator, Terms } from './sparse-operator.js';
import type { View } from './view.js';

export class RankOneGram {
  private readonly slots: number;
  /** The vectors v, as rows named by (block, slot). */
  private readonly factors: SparseOperator;
  /** The sparse pieces as bilinear forms. They give the first `sparseRows` rows of the table of inner products. */
  private readonly forms: SparseOperator;
  private readonly sparseRows: number;
  private readonly scatter: SparseOperator;

  constructor(
    private readonly queue: Queue,
    private readonly family: MatrixFamily,
  ) {
    const { starts, indices, values, weights } = family.factors;
    const rankOnes = piecesWith(family, RANK_ONE);
    const sparse = piecesWith(family, SPARSE).map((pieces, block) => (rankOnes[block].length > 0 ? pieces : []));
    const slots = slotsIn(rankOnes);
    const [factors, forms, scatter] = [new Terms(), new Terms(), new Terms()];
    let row = 0;
    sparse.forEach((pieces, block) => {
      for (const piece of pieces) {
        forEntries(family, piece, (r, c, value) => forms.add(0, row, block, r * 2 ** 16 + family.order + c, value));
        rankOnes[block].forEach((partner, slot) => {
          addPair(scatter, family, [piece, partner], row * slots + slot, weights[partner]);
        });
        row++;
      }
    });
    rankOnes.forEach((pieces, block) => {
      pieces.forEach((piece, slot) => {
        for (let k = starts[piece]; k < starts[piece + 1]; k++) factors.add(block, slot, block, indices[k], values[k]);
        const first = (row + block * slots + slot) * slots;
        for (let other = 0; other <= slot; other++) {
          addPair(scatter, family, [piece, pieces[other]], first + other, weights[piece] * weights[pieces[other]]);
        }
      });
    });
    this.slots = slots;
    this.sparseRows = row;
    this.factors = new SparseOperator(queue, factors);
    this.forms = new SparseOperator(queue, forms, 'bilinear');
    this.scatter = new SparseOperator(queue, scatter);
  }

  add(gram: View, p: View, q: View): void {
    const { queue, slots, sparseRows, factors } = this;
    const { batch, order } = this.family;
    if (slots === 0) return;
    // Each row is p v followed by q v.
    const images = queue.memory.scratch('images', [batch, slots, 2 * order]);
    const table = queue.memory.scratch('inner products', [1, sparseRows + batch * slots, slots]);
    const withP = table.flat(sparseRows * slots).as([batch, slots, slots]);
    const withQ = queue.memory.scratch('half images', withP.size);
    for (const zeros of [images, table, withQ]) queue.clear(zeros);
    const [byP, byQ] = [0, order].map((first) => images.part(0, slots, first, order));
    factors.apply(byP, 1, p);
    factors.apply(byQ, 1, q);
    this.forms.apply(table, 1, images.transposed());
    factors.apply(withP, 1, byP.transposed());
    factors.apply(withQ, 1, byQ.transposed());
    entrywise(queue, 'product', withP, [withP, withQ]);
    this.scatter.apply(asRows(gram), 1, asVector(table));
  }
}
