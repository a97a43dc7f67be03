import { rowNorms, type SparseRows, scaledRows, sliceColumns } from '../algebra/sparse.js';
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
    const { rows, columns } = equilibrate(source);
    this.rows = rows;
    this.columns = columns;
    const A = scaledRows(source.A, rows, columns);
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
}

/** R and C. Only the columns before the semidefinite blocks are scaled on the way: the rest enter by their norm. */
function equilibrate({ A, cones }: StandardForm): { rows: Float64Array; columns: Float64Array } {
  const columns = new Float64Array(vectorLength(cones)).fill(1);
  if (columns.length === 0) return { rows: rowNorms(A).map(inversePower), columns };
  const rows = new Float64Array(A.rows).fill(1);
  const vectors = sliceColumns(A, 0, columns.length);
  const rest = rowNorms(A, columns.length);
  const secondOrder = ranges(cones).filter(({ kind }) => kind === 'secondOrder');
  const scaleRows = (size: (norm: number) => number): void => {
    for (let i = 0; i < rows.length; i++) {
      rows[i] *= inversePower(size(rows[i] * scaledNorm(vectors, i, columns, rest[i])));
    }
  };
  for (let pass = 0; pass < PASSES; pass++) {
    scaleRows(Math.sqrt);
    scaleColumns(vectors, rows, columns, secondOrder);
  }
  scaleRows((norm) => norm);
  return { rows, columns };
}

/** The norm of row i of A C, with one more entry. */
function scaledNorm({ starts, indices, values }: SparseRows, i: number, columns: Float64Array, more: number): number {
  const end = starts[i + 1];
  let largest = more;
  for (let k = starts[i]; k < end; k++) largest = Math.max(largest, Math.abs(values[k] * columns[indices[k]]));
  if (largest === 0) return 0;
  let sum = 0;
  for (let k = starts[i]; k < end; k++) {
    const share = (values[k] * columns[indices[k]]) / largest;
    sum += share * share;
  }
  return largest * Math.sqrt(sum + (more / largest) ** 2);
}

/** A second-order cone takes one factor for all its coordinates. */
function scaleColumns(A: SparseRows, rows: Float64Array, columns: Float64Array, secondOrder: Range[]): void {
  const { starts, indices, values } = A;
  const sizes = new Float64Array(columns.length);
  for (let i = 0; i < rows.length; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++)
      sizes[indices[k]] = Math.max(sizes[indices[k]], Math.abs(rows[i] * values[k]));
  }
  for (const { first, length } of secondOrder) {
    sizes.fill(largestMagnitude(sizes.subarray(first, first + length)), first, first + length);
  }
  for (let j = 0; j < sizes.length; j++) columns[j] *= inversePower(Math.sqrt(sizes[j] * columns[j]));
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
