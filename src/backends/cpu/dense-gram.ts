import type { MatrixFamily } from '../matrix-family.js';
import { type FamilyBlock, sample } from './family-block.js';
import type { Scratch } from './host-matrix.js';
import { addLower } from './sparse-gram.js';

/**
 * How to form p A q from few rows. On its `support`, A is a small square matrix. Where fewer lines (rows with their
 * columns) cover every entry, as in control problems, A = Eᵀ B + Bᵀ E with E the selection of that `cover`.
 */
interface Shape {
  readonly kind: 'support' | 'cover';
  readonly lines: Int32Array;
}

/** Samples per dense product, and the most values that they may take together. */
const PANEL = 64;
const PANEL_VALUES = 2 ** 21;

/** One block's tr(Aᵢ p Aⱼ q) where Aⱼ is a dense piece: p Aⱼ q is formed, and sampled on the block's pattern. */
export class DenseGram {
  private readonly shapes: Shape[];
  /** The place of each index among the present piece's lines, or −1. */
  private readonly places: Int32Array;

  constructor(
    private readonly scratch: Scratch,
    private readonly family: MatrixFamily,
    private readonly block: FamilyBlock,
  ) {
    this.shapes = Array.from(block.pieces.subarray(block.firstDense), (piece) => shapeOf(family, piece));
    this.places = new Int32Array(block.order).fill(-1);
  }

  add(gram: Float64Array, p: Float64Array, q: Float64Array): void {
    const { block, scratch } = this;
    const width = block.sparse.columns;
    const height = block.full ? 4 * Math.max(1, Math.min(PANEL, PANEL_VALUES / width) >> 2) : 4;
    for (let first = block.firstDense; first < block.pieces.length; first += height) {
      const count = Math.min(height, block.pieces.length - first);
      const panel = scratch.float64('panel', height * width);
      for (let k = 0; k < count; k++) sample(block, this.product(first + k, p, q), panel, k * width);
      for (let k = 0; k < count; k += 4)
        this.addSparseTraces(gram, first + k, Math.min(4, count - k), panel, k * width);
      if (block.full) this.addFullTraces(gram, first, count, panel, block.full);
    }
  }

  private product(t: number, p: Float64Array, q: Float64Array): Float64Array {
    const { scratch, places } = this;
    const { kernels } = scratch;
    const n = this.block.order;
    const { kind, lines } = this.shapes[t - this.block.firstDense];
    const r = lines.length;
    const [small, left, right, out] = ['piece', 'left', 'right', 'square'].map((name) => scratch.float64(name, n * n));
    for (let k = 0; k < r; k++) places[lines[k]] = k;
    if (kind === 'cover') {
      this.spreadCover(this.block.pieces[t], small.fill(0, 0, r * n));
      // p A q = (B p)ᵀ (E q) + (E p)ᵀ (B q).
      kernels.gemm(false, false, r, n, n, 1, small, n, p, n, 0, left, n);
      gatherRows(n, q, lines, right, 0);
      gatherRows(n, p, lines, left, r * n);
      kernels.gemm(false, false, r, n, n, 1, small, n, q, n, 0, right.subarray(r * n), n);
      kernels.gemm(true, false, n, n, 2 * r, 1, left, n, right, n, 0, out, n);
    } else {
      this.spreadSupport(this.block.pieces[t], r, small.fill(0, 0, r * r));
      kernels.gemm(false, false, r, n, r, 1, small, r, r === n ? q : gatherRows(n, q, lines, left, 0), n, 0, right, n);
      kernels.gemm(true, false, n, n, r, 1, r === n ? p : gatherRows(n, p, lines, left, 0), n, right, n, 0, out, n);
    }
    for (let k = 0; k < r; k++) places[lines[k]] = -1;
    return out;
  }

  private spreadSupport(piece: number, r: number, out: Float64Array): void {
    const { starts, rows, columns, values } = this.family.entries;
    const { places } = this;
    for (let k = starts[piece], end = starts[piece + 1]; k < end; k++) {
      const i = places[rows[k]];
      const j = places[columns[k]];
      out[i * r + j] = out[j * r + i] = values[k];
    }
  }

  private spreadCover(piece: number, out: Float64Array): void {
    const { starts, rows, columns, values } = this.family.entries;
    const { places } = this;
    const n = this.block.order;
    for (let k = starts[piece]; k < starts[piece + 1]; k++) {
      const i = rows[k];
      const j = columns[k];
      out[places[i] >= 0 ? places[i] * n + j : places[j] * n + i] = i === j ? values[k] / 2 : values[k];
    }
  }

  /** Four samples at once share the loads of each sparse row. */
  private addSparseTraces(gram: Float64Array, first: number, count: number, panel: Float64Array, at: number): void {
    const { owners, sparse } = this.block;
    const { starts, indices, values, columns: width } = sparse;
    const m = this.family.count;
    for (let t = 0, last = Math.min(sparse.rows, first + count); t < last; t++) {
      let sum0 = 0;
      let sum1 = 0;
      let sum2 = 0;
      let sum3 = 0;
      for (let k = starts[t], end = starts[t + 1]; k < end; k++) {
        const value = values[k];
        const slot = at + indices[k];
        sum0 += value * panel[slot];
        sum1 += value * panel[slot + width];
        sum2 += value * panel[slot + 2 * width];
        sum3 += value * panel[slot + 3 * width];
      }
      if (t <= first) addLower(gram, m, owners[first], owners[t], sum0);
      if (count > 1 && t <= first + 1) addLower(gram, m, owners[first + 1], owners[t], sum1);
      if (count > 2 && t <= first + 2) addLower(gram, m, owners[first + 2], owners[t], sum2);
      if (count > 3) addLower(gram, m, owners[first + 3], owners[t], sum3);
    }
  }

  private addFullTraces(
    gram: Float64Array,
    first: number,
    count: number,
    panel: Float64Array,
    full: Float64Array,
  ): void {
    const { owners, firstDense, sparse } = this.block;
    const width = sparse.columns;
    const known = first + count - firstDense;
    const traces = this.scratch.float64('traces', PANEL * owners.length);
    this.scratch.kernels.gemm(false, true, count, known, width, 1, panel, width, full, width, 0, traces, known);
    for (let k = 0; k < count; k++) {
      const row = owners[first + k] * this.family.count;
      for (let t = firstDense; t <= first + k; t++) gram[row + owners[t]] += traces[k * known + t - firstDense];
    }
  }
}

function gatherRows(n: number, a: Float64Array, lines: Int32Array, out: Float64Array, at: number): Float64Array {
  for (let k = 0, to = at; k < lines.length; k++)
    for (let from = lines[k] * n, j = 0; j < n; j++) out[to++] = a[from + j];
  return out;
}

/** The cover is greedy: an entry not yet covered brings in the fuller of its two lines. */
function shapeOf({ order: n, entries: { starts, rows, columns } }: MatrixFamily, piece: number): Shape {
  const all = Int32Array.from({ length: n }, (_, i) => i);
  if (starts[piece + 1] - starts[piece] > 0.4 * n * n) return { kind: 'support', lines: all };
  const degrees = new Int32Array(n);
  const covering = new Uint8Array(n);
  for (let k = starts[piece]; k < starts[piece + 1]; k++) {
    degrees[rows[k]]++;
    degrees[columns[k]]++;
  }
  for (let k = starts[piece]; k < starts[piece + 1]; k++) {
    if (!covering[rows[k]] && !covering[columns[k]])
      covering[degrees[rows[k]] >= degrees[columns[k]] ? rows[k] : columns[k]] = 1;
  }
  const support = all.filter((i) => degrees[i] > 0);
  const cover = all.filter((i) => covering[i] > 0);
  const cheaper = 4 * cover.length * n < support.length * (support.length + n);
  return cheaper ? { kind: 'cover', lines: cover } : { kind: 'support', lines: support };
}
