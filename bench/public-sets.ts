import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { BackendName } from '../src/backends/options.js';
import { parse } from '../src/formats/parse.js';
import type { Result } from '../src/results/result.js';
import { check } from '../src/solver/check.js';
import { solve } from '../src/solver/solve.js';
import { answerError } from '../src/verify/verifier.js';
import { hasPublicData, matchesObjective, publicFile, type Reference, references } from '../test/support/shared.js';

export const USAGE = '[NAME ...] [--backend B]';

export interface Outcome {
  reference: Reference;
  result: Omit<Result, 'solution'>;
  /** Recomputed from the returned solution: the certificate's error, or the largest DIMACS error. */
  error: number;
  /** `wrong` is a definite status, or an optimal value, that contradicts the reference. */
  verdict: 'right' | 'undecided' | 'wrong';
  /** Reading and solving. */
  seconds: number;
}

/** Solves the problems named in `args` with default options, or else all of the set that `wanted` accepts. */
export async function solveSet(
  set: string,
  args: string[],
  wanted = (_: Reference): boolean => true,
): Promise<Outcome[]> {
  if (!hasPublicData) throw new Error('the public test sets were not found in ../shared/data');
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { backend: { type: 'string' } } });
  const chosen = references().filter(
    (each) => each.set === set && (positionals.length > 0 ? positionals.includes(each.name) : wanted(each)),
  );
  const outcomes: Outcome[] = [];
  for (const reference of chosen) {
    const began = performance.now();
    const problem = await parse(readFileSync(publicFile(reference.file)));
    const { solution, ...result } = await solve(problem, { backend: values.backend as BackendName | undefined });
    const seconds = (performance.now() - began) / 1000;
    const error = answerError(await check(problem, solution, result.status));
    const definite = result.status === 'optimal' || result.status.endsWith('infeasible');
    const agrees = result.status === reference.status && matchesObjective(reference, result.objective) && error <= 1e-7;
    const verdict = definite ? (agrees ? 'right' : 'wrong') : 'undecided';
    if (verdict === 'wrong') process.exitCode = 1;
    outcomes.push({ reference, result, error, verdict, seconds });
    console.error(`${reference.name}: ${result.status}, ${verdict}`);
  }
  return outcomes;
}

export const COLUMNS = ['Problem', 'Status', 'Verdict', 'Iterations', 'Error', 'Seconds'];

export function row({ reference, result, verdict, error, seconds }: Outcome): (string | number)[] {
  return [reference.name, result.status, verdict, result.iterations, error.toExponential(1), seconds];
}

export function tally(outcomes: Outcome[]): string {
  const count = (verdict: Outcome['verdict']): number => outcomes.filter((each) => each.verdict === verdict).length;
  return `${count('right')} of ${outcomes.length} right, ${count('undecided')} undecided, ${count('wrong')} wrong.`;
}

export const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
