/** The share of a Gram matrix that involves a dense piece: p Aⱼ q by products, then its inner products with the Aᵢ. */
import { DENSE, type MatrixFamily, RANK_ONE, SPARSE } from '../matrix-family.js';
import { forEntries, piecesWith, slotsIn } from './pieces.js';
import { Placement, type Sheet, slotsAtOnce, type Target } from './placement.js';
import { multiplyRows } from './product.js';
import type { Queue } from './queue.js';
import { SparseOperator } from './sparse-operator.js';
import { Terms } from './terms.js';
import type { View } from './view.js';

/**
 * Whether pieces with this many entries, out of `room`, stay expanded and meet each other in a product. That is the
 * quicker way from a fortieth on, but below a tenth it is taken only where the memory is little.
 */
const staysExpanded = (filled: number, room: number): boolean => filled >= room / (room <= 2 ** 26 ? 40 : 10);

/** The dense pieces in a range of slots, expanded as [block][row × order + column][slot]. */
interface Stack {
  readonly first: number;
  readonly slots: number;
  /** The expanded pieces, or the operator that makes them from the number 1. */
  readonly source: View | SparseOperator;
  readonly placement: Placement;
}

export class DenseGram {
  private readonly stacks: Stack[] = [];
  private readonly one: View;
  /** Takes inner products entry by entry, for the first `sampled` rows of the table. */
  private readonly sample: SparseOperator;
  private readonly sampled: number;
  /** The table goes on with a row for each of this many slots in each block, if the pieces stay expanded. */
  private readonly residentSlots: number;

  constructor(
    private readonly queue: Queue,
    private readonly family: MatrixFamily,
  ) {
    const { batch, order, entries } = family;
    const dense = piecesWith(family, DENSE);
    const slots = slotsIn(dense);
    const filled = dense
      .flat()
      .reduce((sum, piece) => sum + 2 * (entries.starts[piece + 1] - entries.starts[piece]), 0);
    const isResident = staysExpanded(filled, batch * slots * order ** 2);
    this.residentSlots = isResident ? slots : 0;
    this.one = queue.memory.constant(Float64Array.of(1));

    const others = piecesWith(family, SPARSE, RANK_ONE);
    const sample = new Terms();
    let sampled = 0;
    const firstRows = dense.map((pieces, block) => {
      const first = sampled;
      if (pieces.length === 0) return first;
      for (const piece of isResident ? others[block] : others[block].concat(pieces)) {
        forEntries(family, piece, (row, column, value) => sample.add(0, sampled, block, row * order + column, value));
        sampled++;
      }
      return first;
    });
    this.sample = new SparseOperator(queue, sample);
    this.sampled = sampled;

    const atOnce = slotsAtOnce(queue, batch * order ** 2, sampled + batch * this.residentSlots);
    for (let first = 0; first < slots; first += atOnce) {
      const count = Math.min(atOnce, slots - first);
      const members = dense.map((pieces) => pieces.slice(first, first + count));
      const sheets = members.flatMap((columns, block): Sheet[] => {
        const denseRow = isResident ? sampled + block * slots : firstRows[block] + others[block].length;
        return [
          { firstRow: firstRows[block], rows: others[block], columns },
          { firstRow: denseRow + first, rows: dense[block].slice(first), columns, lowerOnly: true },
        ];
      });
      const source = isResident ? this.expanded(members, count) : this.expander(members);
      this.stacks.push({ first, slots: count, source, placement: new Placement(queue, family.owners, sheets, count) });
    }
  }

  private forMembers(members: number[][], visit: (position: number, slot: number, value: number) => void): void {
    const { order } = this.family;
    members.forEach((pieces, block) => {
      pieces.forEach((piece, slot) => {
        forEntries(this.family, piece, (row, column, value) =>
          visit((block * order + row) * order + column, slot, value),
        );
      });
    });
  }

  private expanded(members: number[][], slots: number): View {
    const { batch, order } = this.family;
    const values = new Float64Array(batch * order ** 2 * slots);
    this.forMembers(members, (position, slot, value) => {
      values[position * slots + slot] = value;
    });
    return this.queue.memory.constant(values, [batch, order ** 2, slots]);
  }

  private expander(members: number[][]): SparseOperator {
    const terms = new Terms();
    this.forMembers(members, (position, slot, value) => terms.add(position, slot, 0, 0, value));
    return new SparseOperator(this.queue, terms);
  }

  add(target: Target, p: View, q: View): void {
    const { queue, sampled, residentSlots } = this;
    const { batch } = this.family;
    const { bits } = target;
    for (const stack of this.stacks) {
      const images = this.images(stack, p, q, bits);
      const table = queue.memory.scratch('inner products', [1, sampled + batch * residentSlots, stack.slots]);
      queue.clear(table);
      this.sample.apply(table, 1, images.transposed(), { bits });
      const resident = table.flat(sampled * stack.slots).as([batch, residentSlots, stack.slots]);
      for (const { first, slots, source } of this.stacks) {
        if (first < stack.first || source instanceof SparseOperator) continue;
        const product = { bits, lowerOnly: first === stack.first };
        multiplyRows(queue, resident.part(first, slots, 0, stack.slots), source.transposed(), images, product);
      }
      stack.placement.add(target, table);
    }
  }

  /** p Aⱼ q as [block][slot][row × order + column]. Each product sums over the first index and puts the new one last. */
  private images({ slots, source }: Stack, p: View, q: View, bits: number): View {
    const { queue } = this;
    const { batch, order } = this.family;
    const [half, images] = ['half images', 'images'].map((name) =>
      queue.memory.scratch(name, [batch, order * slots, order]),
    );
    if (source instanceof SparseOperator) {
      queue.clear(images);
      source.apply(images.as([batch * order ** 2, slots, 1]), 1, this.one);
    }
    const byFirstIndex = (x: View): View => x.as([batch, order, order * slots]).transposed();
    multiplyRows(queue, half, byFirstIndex(source instanceof SparseOperator ? images : source), p, { bits });
    multiplyRows(queue, images, byFirstIndex(half), q, { bits });
    return images.as([batch, slots, order ** 2]);
  }
}
