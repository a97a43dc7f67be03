import type { Scratch } from '../../algebra/scratch.js';
import type { SparseRows } from '../../algebra/sparse.js';
import { accumulate } from '../../algebra/sparse.js';
import type { Cell, LorentzMap, Matrix } from '../backend.js';
import { data, setCell } from './host-matrix.js';
import { addOuterProducts, CpuVectorMap } from './vector-map.js';

export class CpuLorentzMap extends CpuVectorMap implements LorentzMap {
  private readonly starts: Int32Array;
  private images?: { vectors: SparseRows; slots: Int32Array; weights: Float64Array; diagonal: Float64Array };

  constructor(scratch: Scratch, a: SparseRows, sizes: readonly number[]) {
    super(scratch, a);
    this.starts = new Int32Array(sizes.length + 1);
    this.starts.set(sizes, 1);
    accumulate(this.starts);
  }

  balance(primal: Matrix, dual: Matrix, out: Parameters<LorentzMap['balance']>[2]): void {
    const [x, s, root, square, v, eigenvalues] = [primal, dual, out.root, out.square, out.v, out.eigenvalues].map(data);
    this.eachCone((at, end, cone) => {
      const xSize = hyperbolicNorm(x, at, end);
      const sSize = hyperbolicNorm(s, at, end);
      const x0 = x[at] / xSize;
      const s0 = s[at] / sSize;
      // With x and s scaled to unit determinant, the scaling point is (x + J s)/(2 gamma), and v₀ = gamma.
      const gamma = Math.sqrt((1 + x0 * s0 + tailDot(x, s, at, end) / xSize / sSize) / 2);
      const ratio = Math.sqrt(xSize / sSize);
      const size = Math.sqrt(xSize) * Math.sqrt(sSize);
      square[at] = (ratio * (x0 + s0)) / (2 * gamma);
      root[at] = Math.sqrt((square[at] + ratio) / 2);
      v[at] = size * gamma;
      for (let k = at + 1; k < end; k++) {
        square[k] = (ratio * (x[k] / xSize - s[k] / sSize)) / (2 * gamma);
        root[k] = square[k] / (2 * root[at]);
        v[k] = (size * (((gamma + s0) * x[k]) / xSize + ((gamma + x0) * s[k]) / sSize)) / (x0 + s0 + 2 * gamma);
      }
      const larger = v[at] + Math.sqrt(tailDot(v, v, at, end));
      eigenvalues[2 * cone] = larger * Math.SQRT1_2;
      eigenvalues[2 * cone + 1] = (size / larger) * size * Math.SQRT1_2;
    });
  }

  quadratic(result: Matrix, point: Matrix, operand: Matrix): void {
    const [out, w, u] = [result, point, operand].map(data);
    this.eachCone((at, end) => {
      const twice = 2 * (w[at] * u[at] + tailDot(w, u, at, end));
      const det = determinant(w, at, end);
      out[at] = twice * w[at] - det * u[at];
      for (let k = at + 1; k < end; k++) out[k] = twice * w[k] + det * u[k];
    });
  }

  compose(result: Matrix, frame: Matrix, eigenvalues: Matrix): void {
    const [out, v, values] = [result, frame, eigenvalues].map(data);
    this.eachCone((at, end, cone) => {
      const length = Math.sqrt(tailDot(v, v, at, end));
      const spread = (values[2 * cone] - values[2 * cone + 1]) * Math.SQRT1_2;
      out[at] = (values[2 * cone] + values[2 * cone + 1]) * Math.SQRT1_2;
      for (let k = at + 1; k < end; k++) out[k] = length > 0 ? spread * (v[k] / length) : 0;
      if (length === 0) out[at + 1] = spread;
    });
  }

  divideProduct(result: Matrix, left: Matrix, right: Matrix, divisor: Matrix): void {
    const [out, a, b, v] = [result, left, right, divisor].map(data);
    this.eachCone((at, end) => {
      const head = a[at] * b[at] + tailDot(a, b, at, end);
      const overlap = a[at] * tailDot(v, b, at, end) + b[at] * tailDot(v, a, at, end);
      out[at] = (v[at] * head - overlap) / determinant(v, at, end);
      for (let k = at + 1; k < end; k++) out[k] = (a[at] * b[k] + b[at] * a[k] - out[at] * v[k]) / v[at];
    });
  }

  leastRatio(out: Cell, direction: Matrix, point: Matrix): void {
    const [d, v] = [direction, point].map(data);
    let least = Number.POSITIVE_INFINITY;
    this.eachCone((at, end) => {
      // The hyperbolic rotation that takes v to the cone's axis takes d to (head, tail).
      const size = hyperbolicNorm(v, at, end);
      const head = (v[at] * d[at] - tailDot(v, d, at, end)) / size;
      const along = (head + d[at]) / (v[at] + size);
      let tail = 0;
      for (let k = at + 1; k < end; k++) tail += (d[k] - along * v[k]) ** 2;
      least = Math.min(least, (head - Math.sqrt(tail)) / size);
    });
    setCell(out, least);
  }

  /** A Q(w) Aᵀ is A (−det(w) J) Aᵀ plus, for each cone, 2 (A w)(A w)ᵀ. */
  override addGram(gram: Matrix, point: Matrix): void {
    const w = data(point);
    const { columns } = this;
    this.images ??= this.planImages();
    const { vectors, slots, weights, diagonal } = this.images;
    vectors.values.fill(0);
    this.eachCone((at, end) => {
      const det = determinant(w, at, end);
      for (let j = at; j < end; j++) {
        diagonal[j] = j === at ? -det : det;
        for (let k = columns.starts[j]; k < columns.starts[j + 1]; k++)
          vectors.values[slots[k]] += columns.values[k] * w[j];
      }
    });
    addOuterProducts(this.scratch, gram, vectors, weights);
    addOuterProducts(this.scratch, gram, columns, diagonal);
  }

  /** The pattern of each cone's A w, and the slot in it of every entry of A. */
  private planImages(): NonNullable<CpuLorentzMap['images']> {
    const { columns } = this;
    const cones = this.starts.length - 1;
    const starts = new Int32Array(cones + 1);
    const indices = new Int32Array(columns.indices.length);
    const slots = new Int32Array(columns.indices.length);
    const slotOfRow = new Int32Array(this.a.rows);
    this.eachCone((at, end, cone) => {
      let next = starts[cone];
      let previous = -1;
      for (const row of columns.indices.slice(columns.starts[at], columns.starts[end]).sort()) {
        if (row === previous) continue;
        slotOfRow[row] = next;
        indices[next++] = previous = row;
      }
      starts[cone + 1] = next;
      for (let k = columns.starts[at]; k < columns.starts[end]; k++) slots[k] = slotOfRow[columns.indices[k]];
    });
    const vectors = { rows: cones, columns: this.a.rows, starts, indices, values: new Float64Array(starts[cones]) };
    return { vectors, slots, weights: new Float64Array(cones).fill(2), diagonal: new Float64Array(columns.rows) };
  }

  private eachCone(visit: (at: number, end: number, cone: number) => void): void {
    const { starts } = this;
    for (let cone = 0; cone + 1 < starts.length; cone++) visit(starts[cone], starts[cone + 1], cone);
  }
}

function tailDot(a: Float64Array, b: Float64Array, at: number, end: number): number {
  let sum = 0;
  for (let k = at + 1; k < end; k++) sum += a[k] * b[k];
  return sum;
}

function determinant(u: Float64Array, at: number, end: number): number {
  const length = Math.sqrt(tailDot(u, u, at, end));
  return (u[at] - length) * (u[at] + length);
}

/** √det(u) inside the cone, and NaN elsewhere. */
function hyperbolicNorm(u: Float64Array, at: number, end: number): number {
  const det = determinant(u, at, end);
  return u[at] > 0 && det > 0 ? Math.sqrt(det) : Number.NaN;
}
