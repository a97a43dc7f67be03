import { type Method, type Position, Stalled, type Step } from '../algorithms/path.js';
import type { Backend } from '../backends/backend.js';
import type { ConicPath } from '../path/conic-path.js';
import type { Stopwatch } from '../results/stopwatch.js';
import type { Side } from '../verify/verifier.js';
import { Budget, Interrupted } from './budget.js';
import { Checkpoints } from './checkpoints.js';
import { openPath, type PathOptions } from './open-path.js';
import type { RunOptions } from './options.js';
import type { Prepared } from './prepared.js';
import { Referee } from './referee.js';

export interface Course extends PathOptions {
  /** Drop the objective, and only look for a ray that shows this side of the iterated form infeasible. */
  readonly seeking?: Side;
  /** Keep an iterate on the host now and then, in case the device is lost. */
  readonly recoverable?: boolean;
}

/** The loop around every algorithm. One run may follow several paths, and keeps the best point of them all. */
export class Run {
  readonly budget: Budget;
  readonly referee: Referee;
  readonly checkpoints: Checkpoints;
  readonly tolerance: number;
  iterationBound?: number;

  constructor(
    readonly prepared: Prepared,
    readonly method: Method,
    readonly options: RunOptions,
    readonly stopwatch: Stopwatch,
  ) {
    this.tolerance = options.tolerance ?? 1e-7;
    this.budget = new Budget(options, stopwatch, options.maxIterations ?? method.iterationLimit);
    this.referee = new Referee(prepared, stopwatch, this.tolerance, method.patience ?? Infinity);
    this.checkpoints = new Checkpoints(prepared, options, stopwatch);
  }

  say(message: string): void {
    this.options.onMessage?.(message);
  }

  /** Follows one path to its end. It returns the reason if the path stalled, and throws `Interrupted` at a limit. */
  async follow(backend: Backend, { seeking, recoverable = false, ...settings }: Course): Promise<string | undefined> {
    const { budget, referee, stopwatch, tolerance, prepared, checkpoints } = this;
    budget.armed = false;
    const start = settings.start === 'fitted' && budget.exhausted ? 'centred' : settings.start;
    const hooks = { tolerance, stopwatch, pause: budget.pause, onFactor: budget.count };
    const form = seeking ? prepared.feasibilityForm(seeking) : prepared.equilibrated;
    const path = await stopwatch.time('setup', () => openPath(form, backend, { ...settings, start, ...hooks }));
    const watcher = seeking ? referee.watchForRay(path, seeking) : referee.watchForAnswer(path);
    const first = path.position;
    let ending: Stalled | Interrupted | undefined;
    try {
      const done = await watcher.inspect();
      budget.armed = true;
      for await (const step of done ? [] : this.method.steps(path)) {
        await this.report(path, step);
        if (await watcher.inspect()) break;
        if (!seeking) await checkpoints.saveIfDue(path, budget.iterations, recoverable);
      }
    } catch (error) {
      if (!(error instanceof Stalled || error instanceof Interrupted)) throw error;
      ending = error;
    }
    await watcher.collect();
    this.noteBound(first, path.position);
    if (!(ending instanceof Interrupted)) return ending?.message;
    if (this.options.onCheckpoint && !seeking) await checkpoints.save(path, budget.iterations);
    throw ending;
  }

  private async report(path: ConicPath, step: Step): Promise<void> {
    const { prepared } = this;
    const { estimate } = path;
    const [objective, dualObjective] = prepared
      .asUser(estimate.primalObjective, estimate.dualObjective)
      .map((value) => prepared.objective(value));
    const [primalResidual, dualResidual] = prepared.asUser(estimate.primalResidual, estimate.dualResidual);
    const [primalStep, dualStep] = prepared.asUser(step.primalStep, step.dualStep);
    let reading: Promise<unknown> | undefined;
    this.options.onIteration?.({
      iteration: this.budget.iterations,
      objective,
      dualObjective,
      gap: Math.max(Math.abs(estimate.gap), estimate.complementarity),
      primalResidual,
      dualResidual,
      mu: path.position.mu,
      proximity: step.proximity,
      q: step.q,
      primalStep,
      dualStep,
      bits: path.bits,
      seconds: this.stopwatch.seconds,
      solution: () => {
        const solution = path.point().then((point) => prepared.solution(point));
        reading = solution;
        return solution;
      },
    });
    await reading;
  }

  /** The paper's bounds are for one path each, so they add up. */
  private noteBound(first: Position, last: Position): void {
    const bound = this.method.iterationBound?.(first, last.mu);
    if (bound !== undefined) this.iterationBound = (this.iterationBound ?? 0) + bound;
  }
}
