import { SelfregError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import type { Result } from '../results/result.js';
import type { RunOptions } from '../solver/options.js';
import type { Solver } from '../solver/solve.js';
import { type Variant, variantLabel } from './grid.js';

/** A problem is loaded when its turn comes, so only one is in memory. Its errors should name it. */
export interface Source {
  name: string;
  load(): Promise<Problem>;
}

export interface Run {
  problem: string;
  variant: Variant;
  /** Missing if the solver refused, and then `note` says why. */
  result?: Omit<Result, 'solution'>;
  note?: string;
  /** The largest of the relative gap and residuals, by iteration. */
  curve: [iteration: number, error: number][];
}

export interface Study {
  variants: Variant[];
  runs: Run[];
  /** Why a source could not be loaded. */
  unreadable: string[];
}

export interface StudySettings extends Pick<RunOptions, 'tolerance' | 'maxIterations' | 'timeLimit' | 'signal'> {
  /** Called before each run. */
  onProgress?(done: number, total: number, next: string): void;
}

/** Runs every variant on every source. A failure costs only its own run or source, and an abort only the rest. */
export async function runGrid(
  solver: Pick<Solver, 'solve'>,
  sources: Source[],
  variants: Variant[],
  { onProgress, ...limits }: StudySettings = {},
): Promise<Study> {
  const study: Study = { variants, runs: [], unreadable: [] };
  for (const [index, { name, load }] of sources.entries()) {
    if (limits.signal?.aborted) break;
    const problem = await load().catch((error) => {
      if (error !== limits.signal?.reason) study.unreadable.push(describe(error));
    });
    for (const [offset, variant] of variants.entries()) {
      if (!problem || limits.signal?.aborted) break;
      const total = sources.length * variants.length;
      onProgress?.(index * variants.length + offset, total, `${name}: ${variantLabel(variant)}`);
      const run: Run = { problem: name, variant, curve: [] };
      try {
        const { solution: _, ...result } = await solver.solve(problem, {
          ...variant,
          ...limits,
          onIteration: ({ iteration, gap, primalResidual, dualResidual }) =>
            void run.curve.push([iteration, Math.max(Math.abs(gap), primalResidual, dualResidual)]),
        });
        Object.assign(run, { result, curve: thin(run.curve) });
      } catch (error) {
        run.note = describe(error);
      }
      study.runs.push(run);
    }
  }
  return study;
}

const describe = (error: unknown): string => (error instanceof SelfregError ? error.message : String(error));

/** Proven steps make curves of many thousand points, of which a chart can show about a hundred. */
function thin<T>(curve: T[]): T[] {
  const stride = Math.ceil(curve.length / 100);
  return curve.filter((_, k) => k % stride === 0 || k === curve.length - 1);
}
