import type { MatrixFamily } from '../matrix-family.js';
import type { FamilyBlock } from './family-block.js';
import type { Scratch } from './host-matrix.js';
import { addRows } from './sparse-product.js';

/** Adds to entry (i, j) of a symmetric m×m matrix that is kept in its lower triangle. */
export function addLower(gram: Float64Array, m: number, i: number, j: number, value: number): void {
  gram[i > j ? i * m + j : j * m + i] += value;
}

/** One block's tr(Aᵢ p Aⱼ q) among its sparse and rank-one pieces. Truncated indices spare the overflow checks. */
export class SparseGram {
  /** The entries of the sparse pieces, each read as value (Eᵢⱼ + Eⱼᵢ): those on the diagonal are halved. */
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  private readonly owners: Int32Array;
  private readonly diagonal: boolean;

  constructor(
    private readonly scratch: Scratch,
    private readonly family: MatrixFamily,
    private readonly block: FamilyBlock,
  ) {
    const { sparse, firstRankOne, patternRows, patternColumns } = block;
    const slots = sparse.indices.subarray(0, sparse.starts[firstRankOne]);
    this.rows = slots.map((slot) => patternRows[slot]);
    this.columns = slots.map((slot) => patternColumns[slot]);
    this.values = sparse.values
      .subarray(0, slots.length)
      .map((value, k) => (this.rows[k] === this.columns[k] ? value / 2 : value));
    this.owners = new Int32Array(slots.length);
    for (let t = 0; t < firstRankOne; t++) this.owners.fill(block.owners[t], sparse.starts[t], sparse.starts[t + 1]);
    this.diagonal = this.rows.every((row, k) => row === this.columns[k]);
  }

  add(gram: Float64Array, p: Float64Array, q: Float64Array): void {
    const { sparse, firstRankOne, firstDense } = this.block;
    for (let t = 0; t < firstRankOne; t++) {
      const end = sparse.starts[t + 1];
      for (let entry = sparse.starts[t]; entry < end; entry++) {
        if (this.diagonal) this.addDiagonalPairs(gram, entry, end, p, q);
        else if (p === q) this.addSymmetricPairs(gram, entry, end, p);
        else this.addPairs(gram, entry, end, p, q);
      }
    }
    for (let t = firstRankOne; t < firstDense; t++) this.addRankOne(gram, t, p, q);
  }

  /** Pairs one entry with the first `end`. The next two methods are its common special cases. */
  private addPairs(gram: Float64Array, entry: number, end: number, p: Float64Array, q: Float64Array): void {
    const { rows, columns, values, owners } = this;
    const a = rows[entry] * this.block.order;
    const b = columns[entry] * this.block.order;
    const row = owners[entry] * this.family.count;
    const value = values[entry];
    for (let k = 0; k < end; k++) {
      const c = rows[k];
      const d = columns[k];
      const trace =
        p[(b + c) | 0] * q[(a + d) | 0] +
        p[(b + d) | 0] * q[(a + c) | 0] +
        p[(a + c) | 0] * q[(b + d) | 0] +
        p[(a + d) | 0] * q[(b + c) | 0];
      gram[(row + owners[k]) >>> 0] += value * values[k] * trace;
    }
  }

  private addSymmetricPairs(gram: Float64Array, entry: number, end: number, p: Float64Array): void {
    const { rows, columns, values, owners } = this;
    const a = rows[entry] * this.block.order;
    const b = columns[entry] * this.block.order;
    const row = owners[entry] * this.family.count;
    const value = 2 * values[entry];
    for (let k = 0; k < end; k++) {
      gram[(row + owners[k]) >>> 0] +=
        value *
        values[k] *
        (p[(a + rows[k]) | 0] * p[(b + columns[k]) | 0] + p[(a + columns[k]) | 0] * p[(b + rows[k]) | 0]);
    }
  }

  private addDiagonalPairs(gram: Float64Array, entry: number, end: number, p: Float64Array, q: Float64Array): void {
    const { rows, values, owners } = this;
    const a = rows[entry] * this.block.order;
    const row = owners[entry] * this.family.count;
    const value = 4 * values[entry];
    for (let k = 0; k < end; k++)
      gram[(row + owners[k]) >>> 0] += value * values[k] * p[(a + rows[k]) | 0] * q[(a + rows[k]) | 0];
  }

  /** For A = weight v vᵀ, p A q is weight (p v)(q v)ᵀ. */
  private addRankOne(gram: Float64Array, t: number, p: Float64Array, q: Float64Array): void {
    const { order: n, pieces, owners, firstRankOne } = this.block;
    const { starts, indices, values, weights } = this.family.factors;
    const m = this.family.count;
    const pv = this.scratch.float64('vector', n).fill(0, 0, n);
    const qv = this.scratch.float64('image', n).fill(0, 0, n);
    const [first, end] = [starts[pieces[t]], starts[pieces[t] + 1]];
    addRows(n, pv, 0, weights[pieces[t]], this.family.factors, first, end, p);
    addRows(n, qv, 0, 1, this.family.factors, first, end, q);
    for (let k = 0; k < this.values.length; k++) {
      const c = this.rows[k];
      const d = this.columns[k];
      addLower(gram, m, owners[t], this.owners[k], this.values[k] * (pv[c] * qv[d] + pv[d] * qv[c]));
    }
    for (let other = firstRankOne, row = owners[t] * m; other <= t; other++) {
      const piece = pieces[other];
      let left = 0;
      let right = 0;
      for (let k = starts[piece]; k < starts[piece + 1]; k++) {
        left += values[k] * pv[indices[k]];
        right += values[k] * qv[indices[k]];
      }
      gram[row + owners[other]] += weights[piece] * left * right;
    }
  }
}
