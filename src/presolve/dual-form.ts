/**
 * The dual as a standard form of its own. Its variables are s and the free multipliers, and its rows are the old
 * columns. A row i with a slack, a cone coordinate p that no other row holds, needs neither that row nor that
 * multiplier, since yᵢ = (cₚ − sₚ)/aᵢₚ.
 */

import { compress } from '../algebra/sparse.js';
import { TripletList } from '../algebra/triplet-list.js';
import { doubled } from '../restate/coordinates.js';
import { Singletons } from './draft/singletons.js';
import { type Draft, gather, indicesWhere, linearCount, type Step } from './draft/step.js';
import { draft } from './empty-rows.js';

/** Coordinates within a cone cannot be rescaled one by one, so a slack there must not be small among its row's. */
const PIVOT_THRESHOLD = 1e-3;

/** The place in A of each row's slack, or −1. */
export function findSlacks(form: Draft): Int32Array {
  const { rows, starts, indices, values } = form.A;
  const { counts } = new Singletons(form.A);
  const linear = linearCount(form);
  return Int32Array.from({ length: rows }, (_, i) => {
    let slack = -1;
    let largestCurved = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const size = Math.abs(values[k]);
      if (indices[k] >= linear) largestCurved = Math.max(largestCurved, size);
      if (indices[k] < form.cones.free || counts[indices[k]] !== 1) continue;
      if (slack < 0 || size >= Math.abs(values[slack])) slack = k;
    }
    return slack >= 0 && indices[slack] >= linear && Math.abs(values[slack]) < PIVOT_THRESHOLD * largestCurved
      ? -1
      : slack;
  });
}

export function dualForm(form: Draft, slacks: Int32Array): Step {
  const { rows: m, columns: n, starts, indices, values } = form.A;
  const { free } = form.cones;
  const weights = doubled(form.cones, new Float64Array(n).fill(1));
  const multipliers = indicesWhere(m, (i) => slacks[i] < 0);
  /** The new column of sⱼ is j + shift. */
  const shift = multipliers.length - free;
  const isSlack = new Uint8Array(n);
  for (const k of slacks) if (k >= 0) isSlack[indices[k]] = 1;
  const equations = indicesWhere(n, (j) => !isSlack[j]);

  // Equation j is scaled by its weight, which makes its multiplier −xⱼ.
  const rowOf = new Int32Array(n);
  const entries = new TripletList(starts[m] + n);
  const b = new Float64Array(equations.length);
  equations.forEach((j, row) => {
    rowOf[j] = row;
    b[row] = weights[j] * form.c[j];
    if (j >= free) entries.add(row, j + shift, 1);
  });
  const bTerms = b.map(Math.abs);
  const c = new Float64Array(n + shift);
  let offset = -form.offset;
  for (let i = 0, nextFree = 0; i < m; i++) {
    // yᵢ = constant + slope × (new variable, counted with its weight).
    const p = slacks[i] < 0 ? undefined : indices[slacks[i]];
    const column = p === undefined ? nextFree++ : p + shift;
    const constant = p === undefined ? 0 : form.c[p] / values[slacks[i]];
    const slope = p === undefined ? 1 : -1 / (values[slacks[i]] * weights[p]);
    c[column] = -form.b[i] * slope;
    offset -= form.b[i] * constant;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (k === slacks[i]) continue;
      const row = rowOf[indices[k]];
      const value = weights[indices[k]] * values[k];
      entries.add(row, column, value * slope);
      b[row] -= value * constant;
      bTerms[row] += Math.abs(value * constant);
    }
  }
  const A = compress(equations.length, c.length, entries.triplets());
  const dual = draft({ cones: { ...form.cones, free: multipliers.length }, A, b, c, offset });

  return {
    form: { ...dual, bTerms: dual.bTerms.map((terms, row) => terms + bTerms[row]) },
    apply(point) {
      const [x, s] = [new Float64Array(c.length), new Float64Array(c.length)];
      x.set(gather(point.y, multipliers));
      x.set(point.s.subarray(free), multipliers.length);
      s.set(point.x.subarray(free), multipliers.length);
      return { x, y: gather(point.x, equations).map((value) => -value), s };
    },
    undo(point, ray) {
      const [x, y, s] = [n, m, n].map((length) => new Float64Array(length));
      for (let j = 0; j < free; j++) x[j] = -point.y[j];
      x.set(point.s.subarray(multipliers.length), free);
      s.set(point.x.subarray(multipliers.length), free);
      for (let k = 0; k < multipliers.length; k++) y[multipliers[k]] = point.x[k];
      slacks.forEach((k, i) => {
        if (k >= 0) y[i] = ((ray ? 0 : form.c[indices[k]]) - s[indices[k]]) / values[k];
      });
      return { x, y, s };
    },
  };
}
