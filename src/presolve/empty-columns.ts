import { leadingColumns } from '../algebra/sparse.js';
import { dropVariables } from './draft/select.js';
import { type Draft, linearCount, type Step, unusedColumns } from './draft/step.js';

/** Sets to zero each variable that is in no row and cannot lower the objective. One that can is left to become a ray. */
export function emptyColumns(form: Draft): Step | undefined {
  const { c, cones } = form;
  const linear = linearCount(form);
  const unused = unusedColumns(leadingColumns(form.A, linear), linear);
  const dropped = unused.filter((j) => (j < cones.free ? c[j] === 0 : c[j] >= 0));
  if (dropped.length === 0) return undefined;
  const idle = new Uint8Array(linear);
  for (const j of dropped) idle[j] = 1;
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
