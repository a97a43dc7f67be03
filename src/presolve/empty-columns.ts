import { leadingColumns } from '../algebra/sparse.js';
import { dropVariables } from './draft/select.js';
import { type Draft, indicesWhere, linearCount, type Step } from './draft/step.js';

/** Sets to zero each variable that is in no row and cannot lower the objective. One that can is left to become a ray. */
export function emptyColumns(form: Draft): Step | undefined {
  const { c, cones } = form;
  const linear = linearCount(form);
  const A = leadingColumns(form.A, linear);
  const idle = new Uint8Array(linear);
  for (let j = 0; j < linear; j++) idle[j] = Number(j < cones.free ? c[j] === 0 : c[j] >= 0);
  for (let i = 0; i < A.rows; i++) {
    for (let k = A.starts[i]; k < A.starts[i + 1] && A.indices[k] < linear; k++) idle[A.indices[k]] = 0;
  }
  const dropped = indicesWhere(linear, (j) => idle[j] === 1);
  if (dropped.length === 0) return undefined;
  const selection = dropVariables(form, idle);
  return {
    form: selection.form,
    found: ['unused variables', dropped.length],
    apply: selection.apply,
    undo(reduced, ray) {
      const point = selection.undo(reduced, ray);
      if (!ray) for (const j of dropped) point.s[j] = c[j];
      return point;
    },
  };
}
