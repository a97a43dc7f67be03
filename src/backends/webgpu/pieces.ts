/** Ways to walk over the pieces of a matrix family. */
import { packedLength, packedRow } from '../../algebra/packed.js';
import { DENSE, type MatrixFamily, type PieceReader, pieceReader, RANK_ONE, SPARSE } from '../matrix-family.js';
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

/** The entries in the lower triangles of these pieces. */
export const entriesIn = ({ entries: { starts } }: MatrixFamily, lists: readonly number[][]): number =>
  lists.flat().reduce((sum, piece) => sum + starts[piece + 1] - starts[piece], 0);

type Visit = (row: number, column: number, value: number) => void;

const readers = new WeakMap<MatrixFamily, PieceReader>();

/** Visits one piece's lower triangle, and leaves the family's other pieces packed. */
export function forLowerEntries(family: MatrixFamily, piece: number, visit: Visit): void {
  const read = readers.get(family) ?? pieceReader(family);
  readers.set(family, read);
  const { indices, values, from, end, first } = read(piece);
  for (let k = from; k < end; k++) {
    const row = packedRow(indices[k] - first);
    visit(row, indices[k] - first - packedLength(row), values[k]);
  }
}

/** Visits the entries of both triangles. */
export function forEntries(family: MatrixFamily, piece: number, visit: Visit): void {
  forLowerEntries(family, piece, (row, column, value) => {
    visit(row, column, value);
    if (row !== column) visit(column, row, value);
  });
}
