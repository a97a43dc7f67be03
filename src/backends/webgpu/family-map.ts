/** The linear map x → (tr(Aᵢ x))ᵢ of a matrix family, and its adjoint. */
import type { LinearMap } from '../backend.js';
import { DENSE, type MatrixFamily, RANK_ONE, SPARSE } from '../matrix-family.js';
import type { FullPieces } from './full-pieces.js';
import { entriesIn, forEntries, piecesWith } from './pieces.js';
import type { Queue } from './queue.js';
import { SparseMap } from './sparse-operator.js';

/** The entries that take as long as a dispatch, on a wide device. */
const DISPATCH_ENTRIES = 2 ** 17;

/** The parts that add up to the map. `full` has the dense pieces, and saves listing their entries for two dispatches more. */
export function familyMaps(queue: Queue, family: MatrixFamily, full?: FullPieces): LinearMap[] {
  const { order, owners } = family;
  const listing = (...formulas: number[]): LinearMap =>
    new SparseMap(queue, (add) => {
      piecesWith(family, ...formulas).forEach((pieces, block) => {
        for (const piece of pieces) {
          forEntries(family, piece, (row, column, value) =>
            add(owners[piece], (block * order + row) * order + column, value),
          );
        }
      });
    });
  return full && entriesIn(family, piecesWith(family, DENSE)) >= 2 * DISPATCH_ENTRIES
    ? [listing(SPARSE, RANK_ONE), full]
    : [listing(SPARSE, RANK_ONE, DENSE)];
}
