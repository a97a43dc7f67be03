/** The share of a Gram matrix that involves a dense piece: p Aⱼ q by products, then its inner products with the Aᵢ. */
import { DENSE, type MatrixFamily, RANK_ONE, SPARSE } from '../matrix-family.js';
import { addPair, forEntries, piecesWith, slotsIn } from './pieces.js';
import { multiplyRows } from './product.js';
import type { Queue } from './queue.js';
import { asRows, asVector, SparseOperator, Terms } from './sparse-operator.js';
import { F64, type View } from './view.js';

/** The entries of the pieces that are expanded at one time. */
const STACK_ENTRIES = 2 ** 22;
/** Pieces this full, padding included, stay expanded and meet each other in a product. */
const FULL = 1 / 10;

/** The dense pieces in a range of slots, expanded as [block][row × order + column][slot]. */
interface Stack {
  readonly first: number;
  readonly slots: number;
  /** The expanded pieces, or the operator that makes them from the number 1. */
  readonly source: View | SparseOperator;
  /** Adds the table of inner products to the Gram matrix. */
  readonly scatter: SparseOperator;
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
    const isResident = filled >= FULL * batch * slots * order ** 2;
    this.residentSlots = isResident ? slots : 0;
    this.one = queue.memory.constant(Float64Array.of(1));

    const others = piecesWith(family, SPARSE, RANK_ONE);
    const tableRows = new Map<number, number>();
    const sample = new Terms();
    dense.forEach((pieces, block) => {
      if (pieces.length === 0) return;
      for (const piece of isResident ? others[block] : others[block].concat(pieces)) {
        const tableRow = tableRows.size;
        tableRows.set(piece, tableRow);
        forEntries(family, piece, (row, column, value) => sample.add(0, tableRow, block, row * order + column, value));
      }
    });
    this.sample = new SparseOperator(queue, sample);
    this.sampled = tableRows.size;

    const atOnce = Math.max(1, Math.floor(Math.min(STACK_ENTRIES, queue.capacity / F64) / (batch * order ** 2)));
    for (let first = 0; first < slots; first += atOnce) {
      const count = Math.min(atOnce, slots - first);
      const members = dense.map((pieces) => pieces.slice(first, first + count));
      const scatter = new Terms();
      members.forEach((pieces, block) => {
        pieces.forEach((piece, slot) => {
          const partners = dense[block].slice(0, first + slot + 1).concat(others[block]);
          partners.forEach((partner, place) => {
            const tableRow = tableRows.get(partner) ?? this.sampled + block * slots + place;
            addPair(scatter, family, [piece, partner], tableRow * count + slot);
          });
        });
      });
      const source = isResident ? this.expanded(members, count) : this.expander(members);
      this.stacks.push({ first, slots: count, source, scatter: new SparseOperator(queue, scatter) });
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

  add(gram: View, p: View, q: View, bits?: number): void {
    const { queue, sampled, residentSlots } = this;
    const { batch } = this.family;
    for (const stack of this.stacks) {
      const images = this.images(stack, p, q, bits);
      const table = queue.memory.scratch('inner products', [1, sampled + batch * residentSlots, stack.slots]);
      queue.clear(table);
      this.sample.apply(table, 1, images.transposed());
      const resident = table.flat(sampled * stack.slots).as([batch, residentSlots, stack.slots]);
      for (const { first, slots, source } of this.stacks) {
        if (first > stack.first || source instanceof SparseOperator) break;
        multiplyRows(queue, resident.part(first, slots, 0, stack.slots), source.transposed(), images, { bits });
      }
      stack.scatter.apply(asRows(gram), 1, asVector(table));
    }
  }

  /** p Aⱼ q as [block][slot][row × order + column]. Each product sums over the first index and puts the new one last. */
  private images({ slots, source }: Stack, p: View, q: View, bits?: number): View {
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
