import type { Problem } from '../problem/problem.js';
import type { Culprit } from './result.js';

/** Whoever built a problem may restate its conflicts in the terms of the model behind it. */
export const interpreters = new WeakMap<Problem, (conflict: Culprit[], infeasible: boolean) => Culprit[]>();

/** A line names this many parts of a conflict. */
const NAMED = 10;

export function listCulprits(conflict: readonly Culprit[]): string {
  const names = conflict
    .slice(0, NAMED)
    .map(({ list, label, bound }) => (bound && list === 'variables' ? `the ${bound} bound of ${label}` : label));
  return [...names, ...(conflict.length > NAMED ? ['and more'] : [])].join(', ');
}
