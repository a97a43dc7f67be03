import { dualIsCheaper, dualIsSmaller } from '../cost/system.js';
import type { Draft, Step } from './draft/step.js';
import { dualForm, findSlacks } from './dual-form.js';

/** Passes to the dual form where its Newton system is clearly smaller and cheaper, sparse or dense. */
export function chooseForm(form: Draft): Step | undefined {
  if (!dualIsSmaller(form, form.A.rows)) return undefined;
  const slacks = findSlacks(form);
  if (!dualIsSmaller(form, slacks.filter((k) => k >= 0).length)) return undefined;
  const dual = dualForm(form, slacks);
  return dualIsCheaper(form, dual.form) ? dual : undefined;
}
