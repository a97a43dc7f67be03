/** A constant sparse matrix on the device. Its rows and columns are named by (block, index) pairs. */
import { accumulate } from '../../algebra/sparse.js';
import type { LinearMap, Matrix } from '../backend.js';
import { viewOf } from './handles.js';
import { groupsFor, kernel, LANES, TRIPS, words } from './kernel.js';
import type { Queue } from './queue.js';
import type { View } from './view.js';

/** A row with more entries than this gets a whole workgroup. */
const LONG_ROW = 128;
const LONGEST_ROW = LANES * TRIPS;
const BYTES = 16;
/** The words of a term: two for its row, two for its column and two for its value. */
const TERM = 6;

/** The terms of an operator, in any order. */
export class Terms {
  count = 0;
  words = new Uint32Array(64 * TERM);
  private values = new Float64Array(this.words.buffer);

  add(outBlock: number, outIndex: number, block: number, index: number, value: number): void {
    const at = TERM * this.count++;
    if (at === this.words.length) {
      const grown = new Uint32Array(2 * at);
      grown.set(this.words);
      this.words = grown;
      this.values = new Float64Array(grown.buffer);
    }
    this.words[at] = outBlock;
    this.words[at + 1] = outIndex;
    this.words[at + 2] = block;
    this.words[at + 3] = index;
    this.values[at / 2 + 2] = value;
  }

  /** Where each term begins in `words`, by rows. */
  sorted(): Uint32Array {
    const unsorted = new Uint32Array(this.count).map((_, k) => TERM * k);
    return this.sortedBy(0, this.sortedBy(1, unsorted));
  }

  private sortedBy(field: number, order: Uint32Array): Uint32Array {
    const { words } = this;
    const starts = new Int32Array(2 + order.reduce((most, at) => Math.max(most, words[at + field]), 0));
    for (const at of order) starts[words[at + field] + 1]++;
    accumulate(starts);
    const sorted = new Uint32Array(order.length);
    for (const at of order) sorted[starts[words[at + field]]++] = at;
    return sorted;
  }
}

/** As much of the operator as fits a binding. */
interface Chunk {
  readonly rows: GPUBuffer;
  readonly entries: GPUBuffer;
  readonly rowCount: number;
  readonly longRows: number;
}

export class SparseOperator {
  private readonly chunks: Chunk[] = [];

  /** In a `bilinear` operator an index holds two of 16 bits, and the term takes the product of both entries. */
  constructor(
    private readonly queue: Queue,
    terms: Terms,
    private readonly kind: 'linear' | 'bilinear' = 'linear',
  ) {
    const order = terms.sorted();
    for (let done = 0; done < order.length; ) done += this.addChunk(terms.words, order.subarray(done));
  }

  /**
   * Returns how many terms it took. A row is cut only if no chunk can hold it, and then goes on in the next.
   * So equal rows give equal sums, which keeps a symmetric result symmetric.
   */
  private addChunk(terms: Uint32Array, order: Uint32Array): number {
    const most = Math.min(Math.floor(this.queue.capacity / BYTES), order.length);
    const longest = Math.min(most, LONGEST_ROW);
    const [long, short]: number[][] = [[], []];
    let end = 0;
    for (let length = 0; end < most && length < longest; end += length) {
      const [block, index] = [terms[order[end]], terms[order[end] + 1]];
      const isInRow = (k: number): boolean => terms[order[k]] === block && terms[order[k] + 1] === index;
      for (length = 1; length < longest && end + length < order.length && isInRow(end + length); ) length++;
      if (end + length > most) break;
      (length > LONG_ROW ? long : short).push(block, index, end, end + length);
    }
    const entries = new Uint32Array(4 * end);
    for (let k = 0; k < entries.length; k++) entries[k] = terms[order[k >> 2] + 2 + (k & 3)];
    this.chunks.push({
      rows: this.queue.memory.upload(new Uint32Array(long.concat(short))),
      entries: this.queue.memory.upload(entries),
      rowCount: (long.length + short.length) / 4,
      longRows: long.length / 4,
    });
    return end;
  }

  /** out += alpha × operator × x, column by column. Both views count (block, index, column). */
  apply(out: View, alpha: number, x: View): void {
    const { queue } = this;
    const source = kernel(['soft-float', 'team', 'gather'], { TERM: this.kind });
    // Both factors of a bilinear term must be in one window.
    const indices = this.kind === 'bilinear' ? 1 : x.rows;
    const cuttable = x.as([x.batch, indices, x.columns], x.strides, (x.rows - indices) * x.strides[1]);
    for (const from of queue.tiles(cuttable.size, [cuttable])) {
      const window = x.box(from.origin, [from.size[0], indices === 1 ? x.rows : from.size[1], from.size[2]]);
      const target = out.part(0, out.rows, from.origin[2], window.columns);
      for (const { origin, size } of queue.tiles(target.size, [target])) {
        const operands = [target.box(origin, size), window.part(0, window.rows, origin[2], size[2])];
        const windows = [
          origin[0],
          origin[1],
          size[0],
          size[1],
          from.origin[0],
          from.origin[1],
          window.batch,
          window.rows,
        ];
        for (const { rows, entries, rowCount, longRows } of this.chunks) {
          const groups = longRows * size[2] + groupsFor((rowCount - longRows) * size[2]);
          const parameters = [...windows, ...words(alpha), size[2], longRows, rowCount];
          queue.dispatch(source, groups, [...operands, rows, entries], parameters);
        }
      }
    }
  }
}

/** Contiguous entries, as the indices of block 0. */
export const asVector = (x: View): View => x.as([1, x.length, 1]);

/** One matrix, with its rows as blocks. */
export const asRows = (x: View): View => x.as([x.rows, x.columns, 1]);

/** A linear map between vectors, and its adjoint. */
export class SparseMap implements LinearMap {
  private readonly forward: SparseOperator;
  private readonly backward: SparseOperator;

  constructor(queue: Queue, visit: (add: (row: number, column: number, value: number) => void) => void) {
    const terms = (isAdjoint: boolean): Terms => {
      const all = new Terms();
      visit((row, column, value) => all.add(0, isAdjoint ? column : row, 0, isAdjoint ? row : column, value));
      return all;
    };
    this.forward = new SparseOperator(queue, terms(false));
    this.backward = new SparseOperator(queue, terms(true));
  }

  apply(out: Matrix, alpha: number, x: Matrix): void {
    this.forward.apply(asVector(viewOf(out)), alpha, asVector(viewOf(x)));
  }

  adjoint(out: Matrix, alpha: number, y: Matrix): void {
    this.backward.apply(asVector(viewOf(out)), alpha, asVector(viewOf(y)));
  }
}
