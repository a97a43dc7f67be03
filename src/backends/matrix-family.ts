import { packedLength, packedRow } from '../algebra/packed.js';
import type { SparseRows } from '../algebra/sparse.js';
import { seek } from '../algebra/sparse.js';

/**
 * m sparse symmetric matrices A₀ … Aₘ₋₁, each spread over a batch of equal-sized blocks.
 * A piece is the part of one Aᵢ in one block. Each piece names a cheap formula for its share of a Gram matrix,
 * which a back end may overrule.
 */
export interface MatrixFamily {
  readonly count: number;
  readonly order: number;
  readonly batch: number;
  /** Block k holds the pieces from `blockStarts[k]` to `blockStarts[k + 1]`, by rising owner. */
  readonly blockStarts: Int32Array;
  /** The i of each piece. */
  readonly owners: Int32Array;
  readonly formulas: Uint8Array;
  /** Each piece's lower triangle (row ≥ column), by rows, whatever its formula. */
  readonly entries: {
    readonly starts: Int32Array;
    readonly rows: Uint16Array;
    readonly columns: Uint16Array;
    readonly values: Float64Array;
  };
  /** A `RANK_ONE` piece also equals weight v vᵀ, to rounding, with this sparse v. Other pieces have an empty range. */
  readonly factors: {
    readonly starts: Int32Array;
    readonly indices: Int32Array;
    readonly values: Float64Array;
    readonly weights: Float64Array;
  };
}

/** Sum over pairs of entries. */
export const SPARSE = 0;
/** Form p v and q v, then take inner products. */
export const RANK_ONE = 1;
/** Form p Aⱼ q by matrix products, then take inner products. */
export const DENSE = 2;

/** A piece with this share of its block's entries may as well be held as a full matrix. */
export const FULL_SHARE = 1 / 3;

type Entries = MatrixFamily['entries'];

/** Reads a family from the rows of `a`, whose columns are packed coordinates. Block k begins at `firstColumns[k]`. */
export function matrixFamily(a: SparseRows, order: number, firstColumns: readonly number[]): MatrixFamily {
  const { blockStarts, owners, sources, entries } = locatePieces(a, order, firstColumns);
  for (let block = 0; block < firstColumns.length; block++) {
    for (let piece = blockStarts[block]; piece < blockStarts[block + 1]; piece++) {
      unpackPiece(a, sources[piece], firstColumns[block], entries, piece);
    }
  }
  const formulas = new Uint8Array(owners.length);
  const found = new Map<number, RankOne>();
  for (let block = 0; block < firstColumns.length; block++) {
    chooseFormulas(entries, order, blockStarts[block], blockStarts[block + 1], formulas, found);
  }
  const factors = collectFactors(found, owners.length);
  return { count: a.rows, order, batch: firstColumns.length, blockStarts, owners, formulas, entries, factors };
}

interface Located extends Pick<MatrixFamily, 'blockStarts' | 'owners' | 'entries'> {
  /** Where each piece begins in `a`. */
  sources: Int32Array;
}

function locatePieces(a: SparseRows, order: number, firstColumns: readonly number[]): Located {
  const length = packedLength(order);
  const pieces = firstColumns.map((): number[] => []);
  for (let i = 0; i < a.rows; i++) {
    for (let k = a.starts[i]; k < a.starts[i + 1]; ) {
      const block = lastAtMost(firstColumns, a.indices[k]);
      if (block >= 0 && a.indices[k] < firstColumns[block] + length) {
        const end = seek(a, i, firstColumns[block] + length);
        pieces[block].push(i, k, end - k);
        k = end;
      } else k = seek(a, i, firstColumns[block + 1] ?? a.columns);
    }
  }
  const count = pieces.reduce((sum, list) => sum + list.length / 3, 0);
  const blockStarts = new Int32Array(pieces.length + 1);
  const [owners, sources, starts] = [count, count, count + 1].map((size) => new Int32Array(size));
  let piece = 0;
  pieces.forEach((list, block) => {
    for (let k = 0; k < list.length; k += 3, piece++) {
      owners[piece] = list[k];
      sources[piece] = list[k + 1];
      starts[piece + 1] = starts[piece] + list[k + 2];
    }
    blockStarts[block + 1] = piece;
  });
  const total = starts[count];
  // One block that holds all of `a` has its values in the same order.
  const values = pieces.length === 1 && total === a.values.length ? a.values : new Float64Array(total);
  const entries = { starts, rows: new Uint16Array(total), columns: new Uint16Array(total), values };
  return { blockStarts, owners, sources, entries };
}

function lastAtMost(rising: readonly number[], value: number): number {
  let low = -1;
  let high = rising.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (rising[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

function unpackPiece(a: SparseRows, source: number, firstColumn: number, entries: Entries, piece: number): void {
  const { starts, rows, columns, values } = entries;
  let row = 0;
  let rowStart = 0;
  for (let at = starts[piece], k = source; at < starts[piece + 1]; at++, k++) {
    const index = a.indices[k] - firstColumn;
    if (index > rowStart + row) {
      row = packedRow(index);
      rowStart = packedLength(row);
    }
    rows[at] = row;
    columns[at] = index - rowStart;
    values[at] = a.values[k];
  }
}

/** Costs, in units of one pair of entries under the sparse formula. */
const COST = { call: 1500, flop: 0.012, gather: 0.3 };

/** The rule of Fujisawa, Kojima and Nakata: fullest piece first, each against the pieces after it. */
function chooseFormulas(
  entries: Entries,
  order: number,
  first: number,
  end: number,
  formulas: Uint8Array,
  found: Map<number, RankOne>,
): void {
  const size = (piece: number): number => entries.starts[piece + 1] - entries.starts[piece];
  const total = entries.starts[end] - entries.starts[first];
  const sampling = Math.min(total, packedLength(order));
  let remaining = total;
  const pieces = Array.from({ length: end - first }, (_, k) => first + k).filter((piece) => size(piece) > 1);
  for (const piece of pieces.sort((p, q) => size(q) - size(p))) {
    const sparseCost = size(piece) * remaining;
    const rank = Math.min(order, Math.ceil(3 * Math.sqrt(size(piece))));
    const denseCost = COST.call + COST.flop * 2 * rank * order * (order + rank) + sampling + COST.gather * remaining;
    const factor = rankOne(entries, piece);
    if (factor && factor.indices.length * order + remaining < sparseCost) {
      formulas[piece] = RANK_ONE;
      found.set(piece, factor);
    } else formulas[piece] = denseCost < sparseCost ? DENSE : SPARSE;
    remaining -= size(piece);
  }
}

interface RankOne {
  indices: Uint16Array;
  values: Float64Array;
  weight: number;
}

/** A rank-one piece is a full triangle on its support, and its last row is a multiple of v. */
function rankOne({ starts, rows, columns, values }: Entries, piece: number): RankOne | undefined {
  const end = starts[piece + 1];
  const support = packedRow(end - starts[piece]);
  if (packedLength(support) !== end - starts[piece]) return undefined;
  const indices = columns.subarray(end - support, end);
  const weight = values[end - 1];
  const v = values.subarray(end - support, end).map((value) => value / weight);
  for (let i = 0, k = starts[piece]; i < support; i++) {
    for (let j = 0; j <= i; j++, k++) {
      const fits = Math.abs(weight * v[i] * v[j] - values[k]) <= 4 * Number.EPSILON * Math.abs(values[k]);
      if (!fits || rows[k] !== indices[i] || columns[k] !== indices[j]) return undefined;
    }
  }
  return { indices, values: v, weight };
}

function collectFactors(found: Map<number, RankOne>, pieces: number): MatrixFamily['factors'] {
  const starts = new Int32Array(pieces + 1);
  for (let piece = 0; piece < pieces; piece++)
    starts[piece + 1] = starts[piece] + (found.get(piece)?.indices.length ?? 0);
  const indices = new Int32Array(starts[pieces]);
  const values = new Float64Array(starts[pieces]);
  const weights = new Float64Array(pieces);
  for (const [piece, factor] of found) {
    indices.set(factor.indices, starts[piece]);
    values.set(factor.values, starts[piece]);
    weights[piece] = factor.weight;
  }
  return { starts, indices, values, weights };
}
