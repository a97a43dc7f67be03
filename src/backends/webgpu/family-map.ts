/** The linear map x → (tr(Aᵢ x))ᵢ of a matrix family, and its adjoint. */
import type { LinearMap } from '../backend.js';
import type { MatrixFamily } from '../matrix-family.js';
import { entrywise } from './entrywise.js';
import { viewOf } from './handles.js';
import { forEntries } from './pieces.js';
import type { Queue } from './queue.js';
import { SparseMap } from './sparse-operator.js';

/** The entries that take as long as a dispatch, on a wide device. */
const DISPATCH_ENTRIES = 2 ** 18;

export function familyMap(queue: Queue, family: MatrixFamily): LinearMap {
  const { batch, order, entries } = family;
  // Reading one triangle halves the work and the memory, but takes up to two more passes over the blocks.
  const isFolded = entries.values.length >= 2 * (DISPATCH_ENTRIES + batch * order ** 2);
  if (!isFolded) return entryMap(queue, family, () => 1);
  // Each Aᵢ is Lᵢ + Lᵢᵀ for a lower triangular Lᵢ.
  const lower = entryMap(queue, family, (row, column) => (Math.sign(row - column) + 1) / 2);
  const sum = { alpha: 1, beta: 1 };
  return {
    apply(out, alpha, x) {
      const whole = viewOf(x);
      const folded = queue.memory.scratch('folded', whole.size);
      entrywise(queue, 'combination', folded, [whole, whole.transposed()], { ...sum, above: 'keep' });
      lower.apply(out, alpha, folded);
    },
    adjoint(out, alpha, y) {
      const whole = viewOf(out);
      const folded = queue.memory.scratch('folded', whole.size);
      queue.clear(folded);
      lower.adjoint(folded, alpha, y);
      for (const half of [folded, folded.transposed()]) entrywise(queue, 'combination', whole, [whole, half], sum);
    },
  };
}

function entryMap(queue: Queue, family: MatrixFamily, weight: (row: number, column: number) => number): SparseMap {
  const { batch, order, blockStarts, owners } = family;
  return new SparseMap(queue, (add) => {
    for (let block = 0; block < batch; block++) {
      for (let piece = blockStarts[block]; piece < blockStarts[block + 1]; piece++) {
        forEntries(family, piece, (row, column, value) => {
          const share = weight(row, column);
          if (share > 0) add(owners[piece], (block * order + row) * order + column, share * value);
        });
      }
    }
  });
}
