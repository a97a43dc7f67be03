import { createMethod } from '../algorithms/index.js';
import type { BackendOptions } from '../backends/options.js';
import { Hardware } from '../devices/hardware.js';
import type { Problem } from '../problem/problem.js';
import { validate, validateSolution } from '../problem/validate.js';
import type { Result } from '../results/result.js';
import { Stopwatch } from '../results/stopwatch.js';
import { Interrupted } from './budget.js';
import type { RunOptions, SolveOptions } from './options.js';
import { Prepared } from './prepared.js';
import { report } from './report.js';
import { Run } from './run.js';
import { Strategy } from './strategy.js';
import { validateOptions } from './validate-options.js';

/** Keeps its device, pipelines and threads from one solve to the next. Solves run one after another. */
export class Solver {
  private readonly hardware: Hardware;
  private queue: Promise<unknown> = Promise.resolve();
  private pending = 0;
  private closing = false;

  constructor(options: BackendOptions = {}) {
    validateOptions(options);
    this.hardware = new Hardware(options);
  }

  solve(problem: Problem, options: RunOptions = {}): Promise<Result> {
    this.pending++;
    const result = this.queue
      .then(() => this.run(problem, options))
      .finally(() => {
        this.hardware.release();
        if (--this.pending === 0 && this.closing) this.close();
      });
    this.queue = result.then(ignore, ignore);
    return result;
  }

  /** Lets go of the device and threads, once the solves under way have ended. A later solve opens them again. */
  close(): void {
    this.closing = this.pending > 0;
    if (!this.closing) this.hardware.close();
  }

  private async run(problem: Problem, options: RunOptions): Promise<Result> {
    const stopwatch = new Stopwatch();
    validateOptions(options);
    this.hardware.demandUnchanged(options as SolveOptions);
    const method = createMethod(options);
    const prepared = await stopwatch.time('setup', async () => {
      validate(problem);
      if (options.start) validateSolution(problem, options.start);
      const { kernels } = await this.hardware.cpu();
      // A given start lives in the problem as stated, so nothing may be removed from it.
      const reducing = options.presolve !== false && options.start === undefined;
      return new Prepared(problem, kernels, reducing ? (await import('../presolve/index.js')).presolve : undefined);
    });
    const run = new Run(prepared, method, options, stopwatch);
    if (prepared.summary) run.say(`presolve: ${prepared.summary}`);
    const strategy = new Strategy(run, this.hardware);
    try {
      await strategy.solve();
      return report(run, strategy, 'inaccurate');
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      run.referee.dropDoubtfulRay();
      return report(run, strategy, error.status);
    }
  }
}

const ignore = (): void => undefined;

export async function solve(problem: Problem, options: SolveOptions = {}): Promise<Result> {
  const solver = new Solver(options);
  try {
    return await solver.solve(problem, options);
  } finally {
    solver.close();
  }
}
