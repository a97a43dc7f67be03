/** The choices of Newton system: dense or sparse, and of the primal form or the dual. */
import { analyze, type SparsePlan } from '../newton/sparse/index.js';
import type { StandardForm } from '../restate/standard-form.js';
import type { Work } from './work.js';

/** A flop of a sparse factorization costs about this many dense ones, and this many with its assembly's passes. */
const SPARSE_FACTOR = 3;
const SPARSE_SYSTEM = 4;
/** A smaller Newton system than this gains nothing from sparsity, and than this nothing from its form. */
const SMALLEST_SPARSE = 64;
const SMALLEST_DUALIZED = 32;
/** The dual's system must be this many times smaller, and as many times cheaper. */
const MARGIN = 1.5;
/** A system this many times smaller may cost `MARGIN` times more: the other is cheap only by way of dense borders. */
const FAR_SMALLER = 5;

const systemSize = ({ A, cones }: StandardForm): number => A.rows + cones.free;

/** One assembly and factorization. */
export const systemFlops = ({ assembly, factor }: Work, sparse?: SparsePlan): number =>
  sparse ? SPARSE_SYSTEM * sparse.flops : assembly + factor;

/** The plan of a sparse Newton system, where that is cheaper than a dense one. */
export function chooseSparse(form: StandardForm, { factor }: Work): SparsePlan | undefined {
  const { cones } = form;
  const coupled = cones.semidefinite.length === 1 && cones.free + cones.nonnegative + cones.secondOrder.length === 0;
  return coupled || systemSize(form) < SMALLEST_SPARSE ? undefined : analyze(form, factor / SPARSE_FACTOR);
}

/** Whether the dual is worth forming. Each slack saves it one row and one free variable. */
export function dualIsSmaller(form: StandardForm, slacks: number): boolean {
  const { rows, columns } = form.A;
  return systemSize(form) >= SMALLEST_DUALIZED && MARGIN * (columns + rows - 2 * slacks) <= systemSize(form);
}

export function dualIsCheaper(form: StandardForm, dual: StandardForm): boolean {
  const dense = denseFlops(dual);
  const handicap = FAR_SMALLER * systemSize(dual) <= systemSize(form) ? 1 / MARGIN : MARGIN;
  const limit = handicap * (analyze(dual, dense)?.flops ?? dense);
  return denseFlops(form) > limit && !analyze(form, limit);
}

const denseFlops = (form: StandardForm): number => systemSize(form) ** 3 / 3 + form.A.rows * form.A.values.length;
