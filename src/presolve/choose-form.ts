import { FormCost } from '../cost/form.js';
import type { PlanMemory } from '../newton/sparse/index.js';
import type { Draft, Step } from './draft/step.js';
import { dualForm, findSlacks } from './dual-form.js';

/** Passes to the dual form where its iteration is clearly cheaper, sparse or dense. */
export function chooseForm(form: Draft, plans?: PlanMemory): Step | undefined {
  const cost = new FormCost(form, plans);
  if (!cost.invitesDual(form.A.rows)) return undefined;
  const slacks = findSlacks(form);
  if (!cost.invitesDual(slacks.filter((k) => k >= 0).length)) return undefined;
  const dual = dualForm(form, slacks);
  return cost.clearlyExceeds(new FormCost(dual.form, plans)) ? dual : undefined;
}
