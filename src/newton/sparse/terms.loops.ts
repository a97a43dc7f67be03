/**
 * Outside its semidefinite blocks, A H Aᵀ is a sum of terms weight · g gᵀ: first one for each column of A, then two
 * for each second-order cone, whose g changes with H.
 */
import type { Int, Real } from '../../algebra/loops/numbers.js';
import {
  enlarged,
  type Inverse,
  invert,
  listCount,
  type Pattern,
  type Weighted,
} from '../../algebra/ordering/pattern.loops.js';

const EPSILON: Real = 2.220446049250313e-16;

/** The columns before the semidefinite blocks. */
export interface VectorCones {
  readonly free: Int;
  /** The number of second-order cones, the first column of each, and last the number of columns. */
  readonly count: Int;
  readonly starts: Int32Array;
}

export function columnCount(cones: VectorCones): Int {
  return cones.starts[cones.count];
}

/** The rows of each term. Only the columns have sources, which are places in `vectorPart`. */
export function collectTerms(vectorPart: Pattern, cones: VectorCones): Inverse {
  const columns = invert(vectorPart, columnCount(cones));
  let term = columnCount(cones);
  let size = columns.starts[term];
  const starts = enlarged(columns.starts, term + 2 * cones.count + 1);
  const indices = enlarged(columns.indices, size + 2 * (size - starts[cones.starts[0]]));
  const lastSeen = new Int32Array(listCount(vectorPart));
  for (let cone = 0; cone < cones.count; cone++) {
    for (const last = term + 2; term < last; term++) {
      for (let k = starts[cones.starts[cone]], end = starts[cones.starts[cone + 1]]; k < end; k++) {
        if (lastSeen[indices[k]] !== term) indices[size++] = indices[k];
        lastSeen[indices[k]] = term;
      }
      starts[term + 1] = size;
    }
  }
  return { starts, indices: indices.slice(0, size), sources: columns.sources };
}

/**
 * Sets the terms of one cone, whose scaling is in `w`. With λ± = w₀ ± ‖w₁‖ and e± = (1, ±w₁/‖w₁‖),
 *
 *     Q(w) = λ₊λ₋ I + λ₊‖w₁‖ e₊e₊ᵀ − λ₋‖w₁‖ e₋e₋ᵀ,
 *
 * which stays positive definite without its second term. `work` is all zeros before and after.
 */
// biome-ignore format: the signature reads best on one line
export function weighCone(
  terms: Weighted, weights: Float64Array, cones: VectorCones, cone: Int, w: Float64Array, work: Float64Array,
): void {
  const starts = terms.starts;
  const indices = terms.indices;
  const values = terms.values;
  const offset = cones.starts[0];
  const head = cones.starts[cone];
  const end = cones.starts[cone + 1];
  const plus = columnCount(cones) + 2 * cone;
  let squares: Real = 0;
  for (let j = head + 1; j < end; j++) squares += w[j - offset] * w[j - offset];
  const norm = Math.sqrt(squares);
  const larger = w[head - offset] + norm;
  const smaller = Math.max(w[head - offset] - norm, EPSILON * larger);
  for (let j = head; j < end; j++) weights[j] = larger * smaller;
  weights[plus] = larger * norm;
  weights[plus + 1] = -smaller * norm;

  const from = starts[plus];
  const length = starts[plus + 1] - from;
  for (let j = head + 1; j < end && norm > 0; j++) {
    const unit = w[j - offset] / norm;
    for (let k = starts[j]; k < starts[j + 1]; k++) work[indices[k]] += unit * values[k];
  }
  for (let k = from; k < from + length; k++) {
    values[k] = work[indices[k]];
    work[indices[k]] = 0;
  }
  for (let k = starts[head]; k < starts[head + 1]; k++) work[indices[k]] = values[k];
  for (let k = from; k < from + length; k++) {
    values[k + length] = work[indices[k]] - values[k];
    values[k] += work[indices[k]];
    work[indices[k]] = 0;
  }
}
