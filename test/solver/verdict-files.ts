import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { parse } from '../../src/formats/parse.js';
import { check } from '../../src/solver/check.js';
import { verdictOf } from './disguises.js';

const folder = new URL('../fixtures/verdicts/', import.meta.url);

export const openVerdict = (file) => parse(readFileSync(new URL(file, folder)));

/** Small problems in awkward units: the file, its status or statuses, and its objective. */
export const verdicts = readFileSync(new URL('expected.tsv', folder), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t').slice(0, 3));

/** A definite answer must also pass a fresh check. */
export async function expectChecked(problem, { solution, status }) {
  if (status === 'inaccurate') return;
  const { certificateError, dimacs, violation } = await check(problem, solution, status);
  expect(certificateError ?? Math.max(violation, ...dimacs.map(Math.abs))).toBeLessThanOrEqual(1e-7);
}

export async function expectVerdict(solver, [file, status, objective]) {
  const problem = await openVerdict(file);
  const result = await solver.solve(problem);
  expect(verdictOf(result, status, Number(objective)), `${result.status} ${result.objective}`).toBe('right');
  await expectChecked(problem, result);
  return result;
}
