/** The entries tr(Aᵢ p Aⱼ q) of the Newton matrix. Where one row of A meets one block is a piece: a symmetric matrix Aᵢ. */
import type { Int, Real } from '../../algebra/loops/numbers.js';
import { addRun, addRuns } from '../../algebra/loops/runs.js';
import {
  inversePermutation,
  invert,
  listCount,
  type Pattern,
  PatternBuilder,
  type Weighted,
} from '../../algebra/ordering/pattern.loops.js';

/** The pieces are numbered block by block, and in a block by the rising position of their rows. */
export interface Pieces {
  /** The position of each piece, as a list for each block. */
  readonly ofBlocks: Pattern;
  /** The blocks that each position meets, and the piece in which it does. */
  readonly blocksOf: Pattern;
  readonly pieceOf: Int32Array;
  /** The entries of each piece. Those on the diagonal are halved, so that Aᵢ = Σ value (e_row e_columnᵀ + its transpose). */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export interface Blocks {
  readonly pieces: Pieces;
  readonly orders: Int32Array;
  /** The full matrices p and q of every block, and where each begins. */
  readonly offsets: Int32Array;
  readonly p: Float64Array;
  readonly q: Float64Array;
  /** The nonzero rows of Aᵢ q: which they are, one past where each is kept or else 0, and their values. */
  readonly touched: Int32Array;
  readonly slots: Int32Array;
  readonly half: Float64Array;
  /** The same rows of p. */
  readonly chosen: Float64Array;
  /** The lower triangle of p Aᵢ q + q Aᵢ p, and room for a column. */
  readonly whole: Float64Array;
  readonly factors: Float64Array;
}

/** The block of a column, where `firstColumn` has the first of each, and last the number of columns. */
export function blockOf(firstColumn: Int32Array, column: Int): Int {
  let low = 0;
  for (let high = firstColumn.length - 1; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (firstColumn[middle] <= column) low = middle;
    else high = middle;
  }
  return low;
}

/** `matrixPart` has the semidefinite columns of A, and `order` the node in each position. */
export function cutPieces(matrixPart: Weighted, firstColumn: Int32Array, order: Int32Array): Pieces {
  const indices = matrixPart.indices;
  const met = new PatternBuilder();
  const bounds = new PatternBuilder();
  for (let j = 0; j < order.length; j++) {
    const i = order[j];
    if (i < listCount(matrixPart)) {
      for (let k = matrixPart.starts[i], end = matrixPart.starts[i + 1]; k < end; ) {
        const block = blockOf(firstColumn, indices[k]);
        met.add(block);
        bounds.add(k);
        while (k < end && indices[k] < firstColumn[block + 1]) k++;
        bounds.add(k);
      }
    }
    met.endList();
  }
  const blocksOf = met.build();
  const ends = bounds.build().indices;
  const ofBlocks = invert(blocksOf, firstColumn.length - 1);
  const starts = new Int32Array(met.size + 1);
  const rows = new Int32Array(indices.length);
  const columns = new Int32Array(indices.length);
  const values = new Float64Array(indices.length);
  for (let piece = 0, at = 0; piece < met.size; piece++) {
    const source = ofBlocks.sources[piece];
    let rowStart = firstColumn[blocksOf.indices[source]];
    for (let k = ends[2 * source], row = 0; k < ends[2 * source + 1]; k++, at++) {
      while (indices[k] > rowStart + row) rowStart += ++row;
      rows[at] = row;
      columns[at] = indices[k] - rowStart;
      values[at] = row === columns[at] ? matrixPart.values[k] / 2 : matrixPart.values[k];
    }
    starts[piece + 1] = at;
  }
  return { ofBlocks, blocksOf, pieceOf: inversePermutation(ofBlocks.sources), starts, rows, columns, values };
}

/** Adds the blocks' share of column j, from its diagonal down, or its diagonal entry alone. */
export function addBlockColumn(blocks: Blocks, j: Int, column: Float64Array, diagonalOnly: boolean): void {
  const pieces = blocks.pieces;
  for (let at = pieces.blocksOf.starts[j], last = pieces.blocksOf.starts[j + 1]; at < last; at++) {
    const block = pieces.blocksOf.indices[at];
    const first = pieces.pieceOf[at];
    const end = diagonalOnly ? first + 1 : pieces.ofBlocks.starts[block + 1];
    const n = blocks.orders[block];
    const count = multiplyPiece(blocks, block, first);
    // The table pays once it replaces about half as many entries as it has, and some more for each of its short rows.
    if (pieces.starts[end] - pieces.starts[first] > n * (4 + (n >> 2))) {
      tabulate(blocks, n, count);
      addFromTable(blocks, n, first, end, column);
    } else addDirectly(blocks, n, count, first, end, column);
  }
}

/** Fills `half` and `chosen`, and returns the number of their rows. */
function multiplyPiece(blocks: Blocks, block: Int, piece: Int): Int {
  const pieces = blocks.pieces;
  const half = blocks.half;
  const chosen = blocks.chosen;
  const slots = blocks.slots;
  const p = blocks.p;
  const n = blocks.orders[block];
  const offset = blocks.offsets[block];
  let count = 0;
  for (let k = pieces.starts[piece], end = pieces.starts[piece + 1]; k < end; k++) {
    for (let side = 0; side < 2; side++) {
      const row = side === 0 ? pieces.rows[k] : pieces.columns[k];
      const source = pieces.rows[k] + pieces.columns[k] - row;
      if (slots[row] === 0) {
        for (let c = 0, to = count * n, from = offset + row * n; c < n; c++) {
          half[to + c] = 0;
          chosen[to + c] = p[from + c];
        }
        blocks.touched[count++] = row;
        slots[row] = count;
      }
      addRun(half, (slots[row] - 1) * n, n, pieces.values[k], blocks.q, offset + source * n);
    }
  }
  for (let t = 0; t < count; t++) slots[blocks.touched[t]] = 0;
  return count;
}

function tabulate(blocks: Blocks, n: Int, count: Int): void {
  const whole = blocks.whole;
  const half = blocks.half;
  const chosen = blocks.chosen;
  const factors = blocks.factors;
  for (let r = 0; r < n; r++) {
    for (let c = 0; c <= r; c++) whole[r * n + c] = 0;
    for (let t = 0; t < count; t++) factors[t] = chosen[t * n + r];
    addRuns(whole, r * n, r + 1, factors, count, half, 0, n);
    for (let t = 0; t < count; t++) factors[t] = half[t * n + r];
    addRuns(whole, r * n, r + 1, factors, count, chosen, 0, n);
  }
}

function addFromTable(blocks: Blocks, n: Int, first: Int, end: Int, column: Float64Array): void {
  const whole = blocks.whole;
  const positions = blocks.pieces.ofBlocks.indices;
  const starts = blocks.pieces.starts;
  const rows = blocks.pieces.rows;
  const columns = blocks.pieces.columns;
  const values = blocks.pieces.values;
  for (let piece = first, k = starts[first]; piece < end; piece++) {
    let sum: Real = 0;
    for (const last = starts[piece + 1]; k < last; k++) sum += values[k] * whole[rows[k] * n + columns[k]];
    column[positions[piece]] += sum;
  }
}

function addDirectly(blocks: Blocks, n: Int, count: Int, first: Int, end: Int, column: Float64Array): void {
  const half = blocks.half;
  const chosen = blocks.chosen;
  const positions = blocks.pieces.ofBlocks.indices;
  const starts = blocks.pieces.starts;
  const rows = blocks.pieces.rows;
  const columns = blocks.pieces.columns;
  const values = blocks.pieces.values;
  for (let piece = first, k = starts[first]; piece < end; piece++) {
    let sum: Real = 0;
    for (const last = starts[piece + 1]; k < last; k++) {
      let entry: Real = 0;
      for (let t = 0, r = rows[k], c = columns[k]; t < count; t++, r += n, c += n)
        entry += chosen[r] * half[c] + chosen[c] * half[r];
      sum += values[k] * entry;
    }
    column[positions[piece]] += sum;
  }
}
