import { analyze } from '../newton/sparse/index.js';
import type { Draft, Step } from './draft/step.js';
import { dualForm, findSlacks } from './dual-form.js';

/** A smaller Newton system than this costs nothing either way. */
const SMALLEST = 32;
/** The dual's system must be this many times smaller, and as many times cheaper. */
const MARGIN = 1.5;
/** A system this many times smaller may cost `MARGIN` times more: the other is cheap only by way of dense borders. */
const FAR_SMALLER = 5;

const systemSize = ({ A, cones }: Draft): number => A.rows + cones.free;

/** The flops of forming and factoring the Newton system as a dense matrix. */
const denseFlops = (form: Draft): number => systemSize(form) ** 3 / 3 + form.A.rows * form.A.values.length;

/** Passes to the dual form where its Newton system is clearly smaller and cheaper, sparse or dense. */
export function chooseForm(form: Draft): Step | undefined {
  const { rows, columns } = form.A;
  const size = systemSize(form);
  // Each slack saves the dual one row and one free variable.
  const isSmaller = (slacks: number): boolean => MARGIN * (columns + rows - 2 * slacks) <= size;
  if (size < SMALLEST || !isSmaller(rows)) return undefined;
  const slacks = findSlacks(form);
  if (!isSmaller(slacks.filter((k) => k >= 0).length)) return undefined;

  const dual = dualForm(form, slacks);
  const dense = denseFlops(dual.form);
  const handicap = FAR_SMALLER * systemSize(dual.form) <= size ? 1 / MARGIN : MARGIN;
  const limit = handicap * (analyze(dual.form, dense)?.flops ?? dense);
  return denseFlops(form) <= limit || analyze(form, limit) ? undefined : dual;
}
