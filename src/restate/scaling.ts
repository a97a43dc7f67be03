import type { SparseRows } from '../algebra/sparse.js';
import { rowNorms, seek } from '../algebra/sparse.js';
import { largestMagnitude, scaled } from '../algebra/vectors.js';
import { type Range, ranges, vectorLength } from './coordinates.js';
import type { Point, StandardForm } from './standard-form.js';

/**
 * An equilibrated form: Â = R A C, b̂ = R b / primalSize and ĉ = C c / dualSize, with no offset.
 * Every factor is a power of two, so scaling rounds nothing. C is 1 on semidefinite blocks.
 */
export class Equilibrated {
  readonly form: StandardForm;
  readonly rows: Float64Array;
  /** C, for the coordinates before the semidefinite blocks. */
  readonly columns: Float64Array;
  readonly primalSize: number;
  readonly dualSize: number;

  constructor(readonly source: StandardForm) {
    const { cones } = source;
    const A = { ...source.A, values: source.A.values.slice() };
    this.rows = new Float64Array(A.rows).fill(1);
    this.columns = new Float64Array(vectorLength(cones)).fill(1);
    const secondOrder = ranges(cones).filter(({ kind }) => kind === 'secondOrder');
    for (let pass = 0; pass < PASSES && this.columns.length > 0; pass++) {
      this.scaleRows(
        A,
        rowNorms(A).map((norm) => inversePower(Math.sqrt(norm))),
      );
      this.scaleColumns(A, secondOrder);
    }
    this.scaleRows(A, rowNorms(A).map(inversePower));

    const b = source.b.map((value, i) => value * this.rows[i]);
    const c = withColumns(source.c, 1, this.columns, 1);
    this.primalSize = 1 / inversePower(largestMagnitude(b));
    this.dualSize = 1 / inversePower(largestMagnitude(c));
    this.form = { cones, A, b: scaled(b, 1 / this.primalSize), c: scaled(c, 1 / this.dualSize, c), offset: 0 };
  }

  /** It overwrites x and s. */
  undo({ x, y, s }: Point): Point {
    return {
      x: withColumns(x, this.primalSize, this.columns, 1, x),
      y: y.map((value, i) => value * this.rows[i] * this.dualSize),
      s: withColumns(s, this.dualSize, this.columns, -1, s),
    };
  }

  apply({ x, y, s }: Point): Point {
    return {
      x: withColumns(x, 1 / this.primalSize, this.columns, -1),
      y: y.map((value, i) => value / this.rows[i] / this.dualSize),
      s: withColumns(s, 1 / this.dualSize, this.columns, 1),
    };
  }

  private scaleRows({ rows, starts, values }: SparseRows, factors: Float64Array): void {
    for (let i = 0; i < rows; i++) {
      this.rows[i] *= factors[i];
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) values[k] *= factors[i];
    }
  }

  /** A second-order cone takes one factor for all its coordinates. */
  private scaleColumns(A: SparseRows, secondOrder: Range[]): void {
    const { rows, starts, indices, values } = A;
    const sizes = new Float64Array(this.columns.length);
    const ends = Int32Array.from({ length: rows }, (_, i) => seek(A, i, sizes.length));
    for (let i = 0; i < rows; i++) {
      for (let k = starts[i]; k < ends[i]; k++) sizes[indices[k]] = Math.max(sizes[indices[k]], Math.abs(values[k]));
    }
    for (const { first, length } of secondOrder) {
      sizes.fill(largestMagnitude(sizes.subarray(first, first + length)), first, first + length);
    }
    const factors = sizes.map((size) => inversePower(Math.sqrt(size)));
    for (let j = 0; j < factors.length; j++) this.columns[j] *= factors[j];
    for (let i = 0; i < rows; i++) for (let k = starts[i]; k < ends[i]; k++) values[k] *= factors[indices[k]];
  }
}

/** Ruiz's iteration halves the imbalance, in logarithm, with each pass. */
const PASSES = 5;

const inversePower = (size: number): number => (size > 0 ? 2 ** -Math.round(Math.log2(size)) : 1);

/** factor × C^power × u. */
function withColumns(
  u: Float64Array,
  factor: number,
  columns: Float64Array,
  power: 1 | -1,
  into?: Float64Array,
): Float64Array {
  const out = scaled(u, factor, into);
  for (let j = 0; j < columns.length; j++) out[j] = power === 1 ? out[j] * columns[j] : out[j] / columns[j];
  return out;
}
