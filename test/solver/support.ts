import { expect } from 'vitest';
import { check } from '../../src/solver/check.js';
import { solve } from '../../src/solver/solve.js';

export const worst = (dimacs) => Math.max(...dimacs.map(Math.abs));

/** Solves, and checks the returned point afresh. */
export async function expectOptimum(problem, objective, options = {}) {
  const result = await solve(problem, { threads: 1, ...options });
  expect(result.status).toBe('optimal');
  expect(worst((await check(problem, result.solution)).dimacs)).toBeLessThanOrEqual(1e-7);
  expect(Math.abs(result.objective - objective)).toBeLessThanOrEqual(2e-6 * (1 + Math.abs(objective)));
  return result;
}

/** One to three kinds of cone, of small random sizes. */
export function randomCones(random) {
  const upTo = (most) => Math.floor(random() * (most + 1));
  const sizes = (count, most) => Array.from({ length: upTo(count) }, () => 2 + upTo(most - 2));
  return { free: upTo(3), nonnegative: 1 + upTo(8), secondOrder: sizes(3, 7), semidefinite: sizes(3, 6) };
}
