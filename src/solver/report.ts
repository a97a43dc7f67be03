import { fromValues } from '../restate/values.js';
import { interpreters, listCulprits } from '../results/conflict.js';
import type { Result, Status } from '../results/result.js';
import { advise } from './advice.js';
import type { Ranked } from './referee.js';
import type { Run } from './run.js';
import type { Strategy } from './strategy.js';

/** States the outcome of a run in the user's terms. `shortfall` is the status unless the run was settled. */
export async function report(run: Run, strategy: Strategy, shortfall: Status): Promise<Result> {
  const { problem, referee, stopwatch, options } = run;
  const best = referee.best as Ranked;
  const certificate = referee.certificate && (await referee.rayJudge()).prune(referee.certificate);
  const found = certificate && (await import('./conflict.js')).findConflict(problem, certificate);
  const conflict = found && (interpreters.get(problem)?.(found, certificate.side === 'primal') ?? found);
  if (conflict) run.say(`${certificate.side === 'primal' ? 'in conflict' : 'unbounded in'}: ${listCulprits(conflict)}`);
  const solution = fromValues(problem, certificate?.ray ?? best.values);
  return {
    status: certificate ? `${certificate.side}_infeasible` : referee.optimal ? 'optimal' : shortfall,
    objective: certificate ? Number.NaN : best.objective,
    dualObjective: certificate ? Number.NaN : best.dualObjective,
    iterations: run.budget.iterations,
    ...(run.iterationBound !== undefined && { iterationBound: run.iterationBound }),
    dimacs: best.dimacs,
    violation: best.violation,
    ...(certificate && { certificateError: certificate.error, conflict }),
    ...(!referee.settled && { advice: advise(referee, shortfall) }),
    seconds: stopwatch.seconds,
    algorithm: options.algorithm ?? 'dynamic',
    backend: strategy.backend.name as Result['backend'],
    adapter: strategy.backend.description,
    ...(strategy.extendedIterations > 0 && { extendedIterations: strategy.extendedIterations }),
    phases: stopwatch.phases,
    solution,
  };
}
