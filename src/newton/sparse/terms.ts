import { PatternBuilder } from '../../algebra/ordering/pattern.js';
import type { SparseRows } from '../../algebra/sparse.js';
import { sliceColumns, transpose } from '../../algebra/sparse.js';
import { vectorLength } from '../../restate/coordinates.js';
import type { ConeLayout, StandardForm } from '../../restate/standard-form.js';

/** The operator H, cone by cone. */
export interface SparseHessian {
  /** Its diagonal. */
  readonly nonnegative: Float64Array;
  /** The w of each Q(w) = 2 w wᵀ − (wᵀJ w) J, end to end. */
  readonly secondOrder: Float64Array;
  /** U ↦ sym(p U q), with full symmetric p and q. */
  readonly semidefinite: readonly { readonly p: Float64Array; readonly q: Float64Array }[];
}

/**
 * Outside its semidefinite blocks, A H Aᵀ is a sum of terms weight · g gᵀ. Row t of the result is the g of term t:
 * first the columns of A, then two vectors for each second-order cone, whose values `weighTerms` fills in.
 */
export function collectTerms({ A, cones }: StandardForm): SparseRows {
  const columns = transpose(sliceColumns(A, 0, vectorLength(cones)));
  const builder = new PatternBuilder();
  for (let j = 0; j < columns.rows; j++) {
    builder.addList(columns, j);
    builder.endList();
  }
  const lastSeen = new Int32Array(A.rows).fill(-1);
  let first = cones.free + cones.nonnegative;
  let term = columns.rows;
  for (const size of cones.secondOrder) {
    for (const last = term + 2; term < last; term++) {
      for (let k = columns.starts[first]; k < columns.starts[first + size]; k++) {
        const row = columns.indices[k];
        if (lastSeen[row] !== term) builder.add(row);
        lastSeen[row] = term;
      }
      builder.endList();
    }
    first += size;
  }
  const values = new Float64Array(builder.size);
  values.set(columns.values);
  return { rows: term, columns: A.rows, ...builder.build(), values };
}

/**
 * Sets the weights of all terms but the free columns. With λ± = w₀ ± ‖w₁‖ and e± = (1, ±w₁/‖w₁‖),
 *
 *     Q(w) = λ₊λ₋ I + λ₊‖w₁‖ e₊e₊ᵀ − λ₋‖w₁‖ e₋e₋ᵀ,
 *
 * which stays positive definite without its second term. `work` is all zeros before and after.
 */
export function weighTerms(
  terms: SparseRows,
  weights: Float64Array,
  cones: ConeLayout,
  hessian: SparseHessian,
  work: Float64Array,
): void {
  const { starts, indices, values } = terms;
  const w = hessian.secondOrder;
  const offset = cones.free + cones.nonnegative;
  weights.set(hessian.nonnegative, cones.free);
  let head = 0;
  let plus = terms.rows - 2 * cones.secondOrder.length;
  for (const size of cones.secondOrder) {
    let squares = 0;
    for (let j = head + 1; j < head + size; j++) squares += w[j] * w[j];
    const norm = Math.sqrt(squares);
    const larger = w[head] + norm;
    const smaller = Math.max(w[head] - norm, Number.EPSILON * larger);
    for (let j = head; j < head + size; j++) weights[offset + j] = larger * smaller;
    weights[plus] = larger * norm;
    weights[plus + 1] = -smaller * norm;

    const from = starts[plus];
    const length = starts[plus + 1] - from;
    for (let j = head + 1; j < head + size && norm > 0; j++) {
      const unit = w[j] / norm;
      for (let k = starts[offset + j]; k < starts[offset + j + 1]; k++) work[indices[k]] += unit * values[k];
    }
    for (let k = from; k < from + length; k++) {
      values[k] = work[indices[k]];
      work[indices[k]] = 0;
    }
    for (let k = starts[offset + head]; k < starts[offset + head + 1]; k++) work[indices[k]] = values[k];
    for (let k = from; k < from + length; k++) {
      values[k + length] = work[indices[k]] - values[k];
      values[k] += work[indices[k]];
      work[indices[k]] = 0;
    }
    head += size;
    plus += 2;
  }
}
