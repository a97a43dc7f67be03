/** The share of a Gram matrix that comes from pairs of sparse pieces. The host plans it once, from the pattern. */
import { kernel, LANES, TRIPS } from './kernel.js';
import type { Queue } from './queue.js';
import { asRows, asVector, SparseOperator, Terms } from './sparse-operator.js';
import { F64, type Triple, type View } from './view.js';

/** Pieces, by block and within a block by rising owner. */
export class Pieces {
  readonly owners: number[] = [];
  readonly blocks: number[] = [];
  readonly starts = [0];
  /** row << 16 | column for each entry. */
  readonly places: number[] = [];

  /** Makes a piece of the places that were pushed since the last one. */
  close(block: number, owner: number): void {
    this.blocks.push(block);
    this.owners.push(owner);
    this.starts.push(this.places.length);
  }
}

/** The pairs of entries that one invocation takes. With the ends of its loops, a pair may cost a dozen trips. */
const PAIRS = TRIPS / 2;
/** A piece with more entries than this would overrun an invocation's trips, and must take another formula. */
export const FULLEST_PIECE = 512;

/**
 * A row of the Gram matrix takes its blocks one after another. Up to these sizes, each piece first fills a row of its
 * own in a table, so that all blocks run at once.
 */
const TABLE = { width: 256, entries: 2 ** 23 };

/** Consecutive pieces whose table fits a binding. */
interface Group {
  readonly first: number;
  readonly end: number;
  readonly firstEntry: number;
  readonly entries: number;
  readonly table: GPUBuffer;
}

/** One dispatch, in which each row makes as many of its visits as an invocation has trips for. */
interface Pass {
  readonly own: Group;
  readonly partners: Group;
  readonly plan: GPUBuffer;
  /** The rows that it adds to, rising. */
  readonly taskRows: Int32Array;
}

export class SparseGram {
  private readonly passes: Pass[] = [];
  private readonly table?: { readonly size: Triple; readonly scatter: SparseOperator };

  constructor(
    private readonly queue: Queue,
    pieces: Pieces,
    private readonly order: number,
  ) {
    const { owners, blocks } = pieces;
    const slots = new Int32Array(owners.length);
    for (let piece = 1; piece < slots.length; piece++) {
      slots[piece] = blocks[piece] === blocks[piece - 1] ? slots[piece - 1] + 1 : 0;
    }
    const width = slots.reduce((most, slot) => Math.max(most, slot + 1), 0);
    if (width > 0 && width <= TABLE.width && width * slots.length <= TABLE.entries) {
      const scatter = new Terms();
      slots.forEach((last, piece) => {
        for (let slot = 0; slot <= last; slot++) {
          scatter.add(owners[piece], owners[piece - last + slot], 0, piece * width + slot, 1);
        }
      });
      this.table = { size: [1, slots.length, width], scatter: new SparseOperator(queue, scatter) };
    }
    const rows = this.table ? slots.map((_, piece) => piece) : owners;
    const groups = this.group(pieces, this.table ? slots : owners);
    groups.forEach((own, k) => {
      for (const partners of groups.slice(0, k + 1)) {
        if (pieces.blocks[partners.end - 1] < pieces.blocks[own.first]) continue;
        for (const visits of schedule(pieces, rows, own, partners)) {
          const taskRows = Int32Array.from(visits.keys()).sort();
          this.passes.push({ own, partners, plan: queue.memory.upload(planWords(visits)), taskRows });
        }
      }
    });
  }

  private group({ blocks, starts, places }: Pieces, columns: ArrayLike<number>): Group[] {
    // A piece may need two 16-byte records in a plan.
    const most = this.queue.capacity / 32 - 1;
    const groups: Group[] = [];
    for (let first = 0, end = 0; first < blocks.length; first = end) {
      while (end < blocks.length && starts[end + 1] - starts[first] <= most) end++;
      const [firstEntry, entries] = [starts[first], starts[end] - starts[first]];
      const table = new Uint32Array(2 * (end - first + 1 + entries));
      let at = 0;
      for (let piece = first; piece <= end; piece++, at += 2)
        table.set([columns[piece], starts[piece] - firstEntry], at);
      for (let piece = first; piece < end; piece++) {
        for (let k = starts[piece]; k < starts[piece + 1]; k++, at += 2) table.set([blocks[piece], places[k]], at);
      }
      groups.push({ first, end, firstEntry, entries, table: this.queue.memory.upload(table) });
    }
    return groups;
  }

  /** `values` has one value for each entry. Without q, blocks have order 1 and p holds their weights. */
  add(gram: View, values: View, p: View, q?: View): void {
    const { queue, table } = this;
    const target = table ? queue.memory.scratch('inner products', table.size) : gram;
    if (table) queue.clear(target);
    this.addPairs(target, values, p, q);
    table?.scatter.apply(asRows(gram), 1, asVector(target));
  }

  private addPairs(gram: View, values: View, p: View, q?: View): void {
    const { queue } = this;
    const source = kernel(['soft-float', 'sparse-gram'], { PAIR: q ? 'trace' : 'weight' });
    const rowsAtOnce = Math.floor(queue.capacity / (F64 * gram.columns));
    const windowsOf = (x: View): View[] =>
      queue.tiles([1, 1, x.length], [x.flat()]).map((box) => x.flat(box.origin[2], box.size[2]));
    const pairs = windowsOf(p).flatMap((left) => (q ? windowsOf(q) : [left]).map((right) => [left, right]));
    for (let row = 0; row < gram.rows; row += rowsAtOnce) {
      const rows = gram.part(row, Math.min(rowsAtOnce, gram.rows - row), 0, gram.columns);
      for (const [left, right] of pairs) {
        const windows = [
          row,
          rows.rows,
          left.offset - p.offset,
          left.length,
          right.offset - (q ?? p).offset,
          right.length,
        ];
        for (const { own, partners, plan, taskRows } of this.passes) {
          const tasks = taskRows.length;
          if (taskRows[0] >= row + rows.rows || taskRows[tasks - 1] < row) continue;
          const sides = [own, partners];
          const slices = sides.map(({ firstEntry, entries }) => values.flat(firstEntry, entries));
          queue.dispatch(
            source,
            tasks,
            [rows, left, right, ...slices, plan, own.table, partners.table],
            [...windows, ...sides.map(({ first, end }) => end - first + 1), this.order, tasks, p === q ? 2 : 4],
          );
        }
      }
    }
  }
}

/** For each row, its visits as four numbers each: a range of one piece's entries, and a range of partners. */
type Visits = Map<number, number[]>;

/** Pairs each piece with those up to it in its block, and deals the visits out to passes. */
function schedule({ blocks, starts }: Pieces, rows: ArrayLike<number>, own: Group, partners: Group): Visits[] {
  const passes: Visits[] = [];
  const progress = new Map<number, { pass: number; pairs: number }>();
  const visit = (row: number, pairs: number, words: number[], isContinued: boolean): void => {
    const state = progress.get(row) ?? { pass: 0, pairs: 0 };
    progress.set(row, state);
    if (isContinued || state.pairs + pairs > PAIRS) Object.assign(state, { pass: state.pass + 1, pairs: 0 });
    state.pairs += pairs;
    passes[state.pass] ??= new Map();
    const list = passes[state.pass].get(row);
    if (list) list.push(...words);
    else passes[state.pass].set(row, words);
  };
  let from = partners.first;
  let to = from;
  let fullest = 0;
  for (let piece = own.first; piece < own.end; piece++) {
    if (blocks[from] < blocks[piece]) {
      while (from < partners.end && blocks[from] < blocks[piece]) from++;
      [to, fullest] = [from, 0];
    }
    if (from === partners.end) break;
    for (; to < partners.end && to <= piece; to++) fullest = Math.max(fullest, starts[to + 1] - starts[to]);
    // Lanes may run in lockstep, so a round of partners is charged as if each were the fullest.
    const rounds = Math.min(Math.ceil((to - from) / LANES), Math.floor(PAIRS / fullest));
    const entriesAtOnce = Math.floor(PAIRS / (rounds * fullest));
    for (let first = from; first < to; first += rounds * LANES) {
      const range = [first - partners.first, Math.min(to, first + rounds * LANES) - partners.first];
      for (let k = starts[piece]; k < starts[piece + 1]; k += entriesAtOnce) {
        const end = Math.min(starts[piece + 1], k + entriesAtOnce);
        const words = [k - own.firstEntry, end - own.firstEntry, ...range];
        visit(rows[piece], (end - k) * rounds * fullest, words, k > starts[piece] || first > from);
      }
    }
  }
  return passes.filter(Boolean);
}

function planWords(visits: Visits): Uint32Array {
  const lists = [...visits];
  const plan = new Uint32Array(lists.reduce((sum, [, list]) => sum + 4 + list.length, 0));
  let next = lists.length;
  lists.forEach(([row, list], task) => {
    plan.set([row, next, next + list.length / 4], 4 * task);
    plan.set(list, 4 * next);
    next += list.length / 4;
  });
  return plan;
}
