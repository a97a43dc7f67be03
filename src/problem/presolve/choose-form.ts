import { analyze } from '../../newton/sparse/index.js';
import { dualForm, findSlacks } from './dual-form.js';
import type { Draft, Step } from './step.js';

/** A smaller Newton system than this costs nothing either way. */
const SMALLEST = 32;
/** The dual's system must be this many times smaller, and as many times cheaper. */
const MARGIN = 1.5;

/** The flops of forming and factoring the Newton system as a dense matrix. */
function denseFlops({ A, cones }: Draft): number {
  return (A.rows + cones.free) ** 3 / 3 + A.rows * A.starts[A.rows];
}

/** Passes to the dual form where its Newton system is clearly smaller and cheaper, sparse or dense. */
export function chooseForm(form: Draft): Step | undefined {
  const { rows, columns } = form.A;
  const size = rows + form.cones.free;
  // Each slack saves the dual one row and one free variable.
  const isSmaller = (slacks: number): boolean => MARGIN * (columns + rows - 2 * slacks) <= size;
  if (size < SMALLEST || !isSmaller(rows)) return undefined;
  const slacks = findSlacks(form);
  if (!isSmaller(slacks.filter((k) => k >= 0).length)) return undefined;

  const dual = dualForm(form, slacks);
  const dense = denseFlops(dual.form);
  const limit = MARGIN * (analyze(dual.form, dense)?.flops ?? dense);
  return denseFlops(form) <= limit || analyze(form, limit) ? undefined : dual;
}
