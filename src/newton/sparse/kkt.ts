import type { DenseKernels } from '../../algebra/dense-kernels.js';
import { SupernodalLdl } from '../../algebra/factors/ldl.js';
import { inversePermutation, invert, listLength, NONE, type Pattern } from '../../algebra/ordering/pattern.js';
import type { SparseRows } from '../../algebra/sparse.js';
import { transpose } from '../../algebra/sparse.js';
import { BlockAssembler } from './blocks.js';
import type { SparsePlan } from './plan.js';
import { type SparseHessian, weighTerms } from './terms.js';

/**
 * The share of the long terms' diagonal that is added to the sparse part, which may be singular without them.
 * It bounds the growth in the border by its inverse, which must stay well below 1/ε.
 */
const LONG_TERM_SHARE = 2e-13;
/** The diagonal of a free variable that comes before one of its rows. √ε balances its error against the growth. */
const EARLY_FREE_DIAGONAL = 1e-8;
/** No free variable weighs less than this, relative to the heaviest. */
const FREE_WEIGHT_RANGE = 1e-8;

/**
 * Solves [A H Aᵀ, F; Fᵀ, 0] (y, x) = (r, g), where F holds the free columns, through the bordered matrix
 *
 *     [ S + F R Fᵀ   F   U   V ]
 *     [ Fᵀ           0         ]        A H Aᵀ = S + U Uᵀ − V Vᵀ,
 *     [ Uᵀ              −I     ]
 *     [ Vᵀ                   I ]
 *
 * where U and V are the long terms. Adding F R (Fᵀy − g) = 0 to the first equation changes no solution, and makes the
 * leading block definite. Everything here counts in positions of the elimination order.
 */
export class SparseKkt {
  private readonly position: Int32Array;
  private readonly terms: SparseRows;
  private readonly termsOfRows: Pattern & { sources: Int32Array };
  private readonly weights: Float64Array;
  /** The border node of each term, and the term of each border node. */
  private readonly nodeOf: Int32Array;
  private readonly termOf: Int32Array;
  private readonly signs: Int8Array;
  private readonly blocks: BlockAssembler;
  private readonly ldl: SupernodalLdl;
  private readonly work: Float64Array;

  constructor(
    private readonly plan: SparsePlan,
    kernels: DenseKernels,
  ) {
    const { form, terms, border, shape } = plan;
    const n = shape.order.length;
    const position = inversePermutation(shape.order);
    this.position = position;
    // Transposing twice sorts each term by position.
    this.terms = transpose(transpose({ ...terms, columns: n, indices: terms.indices.map((row) => position[row]) }));
    this.termsOfRows = invert(this.terms, n);
    this.weights = new Float64Array(terms.rows);
    this.nodeOf = new Int32Array(terms.rows).fill(NONE);
    this.termOf = new Int32Array(n).fill(NONE);
    this.signs = new Int8Array(n).fill(1);
    const firstPlus = terms.rows - 2 * form.cones.secondOrder.length;
    border.forEach((term, k) => {
      const node = position[form.A.rows + k];
      this.nodeOf[term] = node;
      this.termOf[node] = term;
      if (term < firstPlus || (term - firstPlus) % 2 === 0) this.signs[node] = -1;
    });
    this.blocks = new BlockAssembler(form.A, form.cones.semidefinite, plan.pieces, shape.order, position);
    this.ldl = new SupernodalLdl(shape, this.signs, kernels);
    this.work = kernels.float64(n);
  }

  /** Factors with `shift` times the diagonal of A H Aᵀ added. False only if numbers overflow or are not finite. */
  factor(hessian: SparseHessian, shift: number): boolean {
    const { cones } = this.plan.form;
    weighTerms(this.terms, this.weights, cones, hessian, this.work.fill(0));
    if (cones.free > 0) this.weighFreeColumns(hessian);
    return this.ldl.factor((j, column) => {
      if (this.termOf[j] === NONE) this.addRowColumn(j, column, hessian, shift);
      else this.addBorderColumn(j, column);
    });
  }

  /** (r, g) becomes (y, x). */
  solve(rhs: Float64Array): void {
    const { position, weights, work, plan } = this;
    const { starts, indices, values } = this.terms;
    const m = plan.form.A.rows;
    const { free } = plan.form.cones;
    work.fill(0);
    for (let i = 0; i < m; i++) work[position[i]] = rhs[i];
    for (let t = 0; t < free; t++) {
      work[position[m + t]] = Math.sqrt(weights[t]) * rhs[m + t];
      if (listLength(this.terms, t) > plan.longest) continue;
      for (let k = starts[t]; k < starts[t + 1]; k++) work[indices[k]] += weights[t] * rhs[m + t] * values[k];
    }
    this.ldl.solve(work);
    for (let i = 0; i < m; i++) rhs[i] = work[position[i]];
    for (let t = 0; t < free; t++) rhs[m + t] = Math.sqrt(weights[t]) * work[position[m + t]];
  }

  /** Chooses R so that each free column weighs about as much as the rows that it meets. */
  private weighFreeColumns(hessian: SparseHessian): void {
    const { weights, work: diagonal } = this;
    const { starts, indices, values, rows } = this.terms;
    const { free } = this.plan.form.cones;
    for (let t = free; t < rows; t++) {
      for (let k = starts[t]; k < starts[t + 1]; k++) diagonal[indices[k]] += weights[t] * values[k] ** 2;
    }
    for (let j = 0; j < diagonal.length; j++) this.blocks.addColumn(j, diagonal, hessian, true);
    let heaviest = 0;
    for (let t = 0; t < free; t++) {
      let squares = 0;
      let weighted = 0;
      for (let k = starts[t]; k < starts[t + 1]; k++) {
        squares += values[k] ** 2;
        weighted += values[k] ** 2 * diagonal[indices[k]];
      }
      weights[t] = squares > 0 ? weighted / squares ** 2 : 0;
      heaviest = Math.max(heaviest, weights[t]);
    }
    const lightest = FREE_WEIGHT_RANGE * heaviest || 1;
    for (let t = 0; t < free; t++) weights[t] = Math.max(weights[t], lightest);
  }

  private addRowColumn(j: number, column: Float64Array, hessian: SparseHessian, shift: number): void {
    const { termsOfRows, weights, nodeOf } = this;
    const { starts, indices, values } = this.terms;
    const { longest, form } = this.plan;
    let longDiagonal = 0;
    let freeDiagonal = 0;
    for (let at = termsOfRows.starts[j]; at < termsOfRows.starts[j + 1]; at++) {
      const t = termsOfRows.indices[at];
      const from = termsOfRows.sources[at];
      const end = starts[t + 1];
      const factor = weights[t] * values[from];
      if (nodeOf[t] > j) column[nodeOf[t]] = Math.sqrt(Math.abs(weights[t])) * values[from];
      if (t < form.cones.free) freeDiagonal += factor * values[from];
      if (end - starts[t] > longest) longDiagonal += factor * values[from];
      else for (let k = from; k < end; k++) column[indices[k]] += factor * values[k];
    }
    this.blocks.addColumn(j, column, hessian, false);
    column[j] += shift * (column[j] + longDiagonal - freeDiagonal) + LONG_TERM_SHARE * Math.abs(longDiagonal);
  }

  private addBorderColumn(j: number, column: Float64Array): void {
    const { starts, indices, values } = this.terms;
    const t = this.termOf[j];
    const scale = Math.sqrt(Math.abs(this.weights[t]));
    let k = starts[t + 1] - 1;
    for (; k >= starts[t] && indices[k] > j; k--) column[indices[k]] = scale * values[k];
    if (t >= this.plan.form.cones.free) column[j] = this.signs[j];
    else if (k < starts[t + 1] - 1) column[j] = -EARLY_FREE_DIAGONAL;
  }
}
