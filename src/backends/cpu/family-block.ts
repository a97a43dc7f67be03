import { packedLength } from '../../problem/problem.js';
import type { SparseRows } from '../../problem/standard-form.js';
import { DENSE, type MatrixFamily, RANK_ONE, SPARSE } from '../matrix-family.js';
import type { DenseKernels } from './dense-kernels.js';
import { denseAdvantage } from './products.js';

/**
 * The pieces of one block, as rows over the block's pattern: the positions that any of them uses.
 * A matrix u is sampled on the pattern as uᵢⱼ + uⱼᵢ, or uᵢᵢ, so that tr(A u) is a plain inner product.
 */
export interface FamilyBlock {
  readonly order: number;
  /** Indices into the family: sparse pieces, then rank-one pieces, then dense ones, each by rising owner. */
  readonly pieces: Int32Array;
  readonly owners: Int32Array;
  readonly firstRankOne: number;
  readonly firstDense: number;
  readonly patternRows: Int32Array;
  readonly patternColumns: Int32Array;
  /** One row for each piece; where there is `full`, for those before `firstDense`. */
  readonly sparse: SparseRows;
  /** The dense pieces as a full matrix, where they fill enough of it. */
  readonly full?: Float64Array;
}

export function familyBlocks(family: MatrixFamily, kernels: DenseKernels): FamilyBlock[] {
  const slots = new Int32Array(packedLength(family.order));
  return Array.from({ length: family.batch }, (_, block) => familyBlock(family, block, slots, kernels));
}

/** `slots` holds one more than the place of each packed position in the pattern. It is all zeros between blocks. */
function familyBlock(family: MatrixFamily, block: number, slots: Int32Array, kernels: DenseKernels): FamilyBlock {
  const { starts, rows, columns, values } = family.entries;
  const first = family.blockStarts[block];
  const end = family.blockStarts[block + 1];
  const all = Array.from({ length: end - first }, (_, k) => first + k);
  const groups = [SPARSE, RANK_ONE, DENSE].map((formula) => all.filter((piece) => family.formulas[piece] === formula));
  const pieces = Int32Array.from(groups.flat());
  const firstRankOne = groups[0].length;
  const firstDense = firstRankOne + groups[1].length;

  const capacity = Math.min(slots.length, starts[end] - starts[first]);
  const [patternRows, patternColumns] = [new Int32Array(capacity), new Int32Array(capacity)];
  let width = 0;
  for (let k = starts[first]; k < starts[end] && width < capacity; k++) {
    const position = packedLength(rows[k]) + columns[k];
    if (slots[position] > 0) continue;
    patternRows[width] = rows[k];
    patternColumns[width] = columns[k];
    slots[position] = ++width;
  }

  const denseEntries = groups[2].reduce((sum, piece) => sum + starts[piece + 1] - starts[piece], 0);
  const fills =
    groups[2].length >= 8 && denseEntries * Math.min(20, 1.2 * denseAdvantage(kernels)) > groups[2].length * width;
  const full = fills ? kernels.float64(groups[2].length * width) : undefined;
  const count = full ? firstDense : pieces.length;
  const size = starts[end] - starts[first] - (full ? denseEntries : 0);
  const sparse = {
    rows: count,
    columns: width,
    starts: new Int32Array(count + 1),
    indices: new Int32Array(size),
    values: new Float64Array(size),
  };
  for (let t = 0, at = 0; t < count; t++) {
    for (let k = starts[pieces[t]]; k < starts[pieces[t] + 1]; k++, at++) {
      sparse.indices[at] = slots[packedLength(rows[k]) + columns[k]] - 1;
      sparse.values[at] = values[k];
    }
    sparse.starts[t + 1] = at;
  }
  for (let t = count; full && t < pieces.length; t++) {
    const row = (t - count) * width - 1;
    for (let k = starts[pieces[t]], stop = starts[pieces[t] + 1]; k < stop; k++) {
      full[row + slots[((rows[k] * (rows[k] + 1)) >>> 1) + columns[k]]] = values[k];
    }
  }
  for (let slot = 0; slot < width; slot++) slots[packedLength(patternRows[slot]) + patternColumns[slot]] = 0;

  return {
    order: family.order,
    pieces,
    owners: pieces.map((piece) => family.owners[piece]),
    firstRankOne,
    firstDense,
    patternRows: patternRows.subarray(0, width),
    patternColumns: patternColumns.subarray(0, width),
    sparse,
    full,
  };
}

/** Writes the sample of u to `out`, from `at` on. */
export function sample(
  { order: n, patternRows, patternColumns }: FamilyBlock,
  u: Float64Array,
  out: Float64Array,
  at = 0,
): void {
  for (let slot = 0; slot < patternRows.length; slot++) {
    const i = patternRows[slot];
    const j = patternColumns[slot];
    out[at + slot] = i === j ? u[i * n + i] : u[i * n + j] + u[j * n + i];
  }
}
