import { expect, test } from 'vitest';
import { packedIndex } from '../../src/algebra/packed.js';
import type { Problem, Solution } from '../../src/problem/problem.js';
import { check } from '../../src/solver/check.js';
import { solve } from '../../src/solver/solve.js';
import { answerError } from '../../src/verify/verifier.js';
import { arrow, band, sparseInequality } from './sparse-inequality.js';

const ORDER = 600;
const VARIABLES = 10;
const banded = sparseInequality(ORDER, band(ORDER, 2), VARIABLES, 1);

/** Solves on cliques, and checks the answer on the whole matrix. */
async function solveOnCliques(problem: Problem, start?: Solution) {
  const log: string[] = [];
  const result = await solve(problem, { backend: 'cpu', threads: 1, start, onMessage: (line) => log.push(line) });
  expect(log.join('\n')).toMatch(/cliques: \d+/);
  expect(answerError(await check(problem, result.solution, result.status))).toBeLessThan(1e-7);
  return result;
}

test('a path has the largest eigenvalue 2 cos(π / (n + 1))', async () => {
  const problem = sparseInequality(ORDER, [], 1, 1);
  for (let i = 1; i < ORDER; i++) problem.b[2 + packedIndex(i, i - 1)] = 1;
  const { status, objective } = await solveOnCliques(problem);
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(2 * Math.cos(Math.PI / (ORDER + 1)), 6);
});

test('an arrow is solved on its cliques', async () => {
  expect((await solveOnCliques(sparseInequality(ORDER, arrow(ORDER, 2), VARIABLES, 1))).status).toBe('optimal');
});

test('a band has the same optimum in other units', async () => {
  const { objective } = await solveOnCliques(banded);
  const other = await solveOnCliques({ ...banded, b: banded.b.map((v) => 1e6 * v), c: banded.c.map((v) => 1e-3 * v) });
  expect(other.status).toBe('optimal');
  expect(other.objective / objective / 1e3).toBeCloseTo(1, 6);
});

test('a warm start stays on the cliques, and saves iterations', async () => {
  const cold = await solveOnCliques(banded);
  const nearby = { ...banded, b: banded.b.map((value, k) => value * (1 + 0.01 * Math.sin(k))) };
  const warm = await solveOnCliques(nearby, cold.solution);
  expect(warm.status).toBe('optimal');
  expect(warm.iterations).toBeLessThanOrEqual(0.6 * cold.iterations);
});

test('a certificate of infeasibility is completed', async () => {
  const { columns, values } = banded.A;
  const withoutShift = { ...banded.A, values: values.map((value, k) => (columns[k] === 0 ? 0 : value)) };
  const problem = { ...banded, A: withoutShift, c: new Float64Array(1 + VARIABLES) };
  expect((await solveOnCliques(problem)).status).toBe('primal_infeasible');
});

test('an unbounded direction is summed from the cliques', async () => {
  expect((await solveOnCliques({ ...banded, sense: 'max' })).status).toBe('dual_infeasible');
});
