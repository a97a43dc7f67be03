/** Ways to walk over the pieces of a matrix family. */
import { DENSE, type MatrixFamily, RANK_ONE, SPARSE } from '../matrix-family.js';
import { FULLEST_PIECE } from './sparse-gram.js';

/**
 * The family's choice between the sparse and dense formulas assumes products that skip a piece's empty rows. Here they
 * are whole, and cost about as much as n² (n/8 + 8) of the piece's entries times its block's.
 */
function formulaOf({ order, blockStarts, formulas, entries }: MatrixFamily, block: number, piece: number): number {
  const size = entries.starts[piece + 1] - entries.starts[piece];
  const total = entries.starts[blockStarts[block + 1]] - entries.starts[blockStarts[block]];
  if (formulas[piece] === RANK_ONE) return RANK_ONE;
  if (size > FULLEST_PIECE) return DENSE;
  return size * total < order ** 2 * (order / 8 + 8) ? SPARSE : formulas[piece];
}

/** For each block, its pieces that take one of these formulas. A piece's place in its block's list is its slot. */
export function piecesWith(family: MatrixFamily, ...formulas: number[]): number[][] {
  const { blockStarts } = family;
  return Array.from({ length: family.batch }, (_, block) => {
    const pieces: number[] = [];
    for (let piece = blockStarts[block]; piece < blockStarts[block + 1]; piece++) {
      if (formulas.includes(formulaOf(family, block, piece))) pieces.push(piece);
    }
    return pieces;
  });
}

export const slotsIn = (lists: readonly number[][]): number =>
  lists.reduce((most, { length }) => Math.max(most, length), 0);

/** Visits the entries of both triangles. */
export function forEntries(
  { entries }: MatrixFamily,
  piece: number,
  visit: (row: number, column: number, value: number) => void,
): void {
  const { starts, rows, columns, values } = entries;
  for (let k = starts[piece]; k < starts[piece + 1]; k++) {
    visit(rows[k], columns[k], values[k]);
    if (rows[k] !== columns[k]) visit(columns[k], rows[k], values[k]);
  }
}
