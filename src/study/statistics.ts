import { parseKernel } from '../proximity/parse-kernel.js';
import type { Result } from '../results/result.js';
import type { Series } from './chart.js';
import { type Variant, variantLabel } from './grid.js';
import type { Run, Study } from './run.js';

type Solved = Run & Required<Pick<Run, 'result'>>;
export type Cost = (result: Omit<Result, 'solution'>) => number;

/** Presolve can finish a problem in no iteration, and a ratio needs a positive cost. */
export const iterationCost: Cost = ({ iterations }) => Math.max(iterations, 1);
/** Setup is left out, since the first run alone pays for opening the back end. */
export const timeCost: Cost = ({ seconds, phases }) => Math.max(seconds - phases.setup, 1e-6);

export const isSolved = (run: Run): run is Solved =>
  ['optimal', 'primal_infeasible', 'dual_infeasible'].includes(run.result?.status ?? '');

export const problemNames = ({ runs }: Study): string[] => [...new Set(runs.map(({ problem }) => problem))];

export const geometricMean = (values: number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The cost of each problem that a variant solved. */
export function costs({ runs }: Study, variant: Variant, cost: Cost = iterationCost): Map<string, number> {
  const solved = runs.filter(isSolved).filter((run) => run.variant === variant);
  return new Map(solved.map(({ problem, result }) => [problem, cost(result)]));
}

/** For each variant: its cost over the least of any variant, on each problem that it solved, in rising order. */
export function ratios(study: Study, cost: Cost): number[][] {
  const tables = study.variants.map((variant) => costs(study, variant, cost));
  const least = (problem: string): number => Math.min(...tables.map((table) => table.get(problem) ?? Infinity));
  return tables.map((table) => [...table].map(([problem, value]) => value / least(problem)).sort((a, b) => a - b));
}

/** Dolan and Moré's profiles: the percentage of problems that a variant solves within a factor of the best. */
export function performanceProfiles(study: Study, cost: Cost): Series[] {
  const all = ratios(study, cost);
  const end = 1.1 * Math.max(1.5, ...all.map((own) => own.at(-1) ?? 1));
  const count = problemNames(study).length;
  return all.map((own, k) => {
    const share = (factor: number): number => (100 * own.filter((ratio) => ratio <= factor).length) / count;
    const points = [...new Set([1, ...own, end])].map((factor): [number, number] => [factor, share(factor)]);
    return { label: variantLabel(study.variants[k]), points };
  });
}

/** Splits `gamma:1,3` into the family `gamma:1,q` and its barrier degree. Sums and exponential kernels have none. */
export function kernelFamily(kernel = ''): { family: string; q: number } | undefined {
  const name = kernel === 'log' ? 'gamma:1,1' : kernel;
  const q = /^(gamma|upsilon|linear-growth):/.test(name) ? parseKernel(name).q : undefined;
  return q === undefined ? undefined : { family: name.replace(/[^:,]+$/, 'q'), q };
}

/** One line for each set of variants that differ in q alone: the geometric mean over the problems that all of them solved. */
export function iterationsAgainstDegree(study: Study): Series[] {
  const lines = new Map<string, { q: number; table: Map<string, number> }[]>();
  for (const variant of study.variants) {
    const member = kernelFamily(variant.kernel);
    const table = costs(study, variant);
    if (!member || table.size === 0) continue;
    const label = variantLabel({ ...variant, kernel: member.family });
    lines.set(label, [...(lines.get(label) ?? []), { q: member.q, table }]);
  }
  return [...lines].flatMap(([label, members]) => {
    const common = problemNames(study).filter((problem) => members.every(({ table }) => table.has(problem)));
    if (common.length === 0) return [];
    const points = members
      .map(({ q, table }): [number, number] => [q, geometricMean(common.map((problem) => table.get(problem) ?? 1))])
      .sort((a, b) => a[0] - b[0]);
    return [{ label: `${label} (${common.length})`, points }];
  });
}
