import type { Result, Status } from '../results/result.js';
import type { Judged } from './prepared.js';
import type { Run } from './run.js';
import type { Strategy } from './strategy.js';

const ERROR_NAMES = [
  'the residual of A x = b',
  'the distance of x from its cone',
  'the residual of A’y + s = c',
  'the distance of s from its cone',
  'the duality gap',
  'the complementarity',
];

/** States the outcome of a run in the user's terms. `shortfall` is the status unless the run was settled. */
export function report(run: Run, strategy: Strategy, shortfall: Status): Result {
  const { prepared, referee, stopwatch, options } = run;
  const { standard } = prepared;
  const { certificate } = referee;
  const best = referee.best as Judged;
  const values = [best.primalObjective, best.dualObjective].map((value) =>
    certificate ? Number.NaN : standard.objective(value),
  );
  const [objective, dualObjective] = standard.dualized ? values.reverse() : values;
  return {
    status: certificate?.status ?? (referee.settled ? 'optimal' : shortfall),
    objective,
    dualObjective,
    iterations: run.budget.iterations,
    ...(run.iterationBound !== undefined && { iterationBound: run.iterationBound }),
    dimacs: best.dimacs,
    ...(certificate && { certificateError: certificate.error }),
    ...(!referee.settled && { advice: advise(best, run.tolerance, shortfall) }),
    seconds: stopwatch.seconds,
    algorithm: options.algorithm ?? 'dynamic',
    backend: strategy.backend.name as Result['backend'],
    adapter: strategy.backend.description,
    ...(strategy.extendedIterations > 0 && { extendedIterations: strategy.extendedIterations }),
    phases: stopwatch.phases,
    solution: standard.toSolution(certificate?.ray ?? best.point, certificate !== undefined),
  };
}

function advise({ dimacs, error }: Judged, tolerance: number, status: Status): string {
  const worst = dimacs.findIndex((value) => !(Math.abs(value) < error));
  const finding = `DIMACS error ${worst + 1}, ${ERROR_NAMES[worst]}, is ${error.toExponential(1)}, above the tolerance ${tolerance}.`;
  if (status === 'aborted') return `${finding} A checkpoint lets a solve go on later.`;
  if (status !== 'inaccurate') return `${finding} Raise the limit, or resume from a checkpoint.`;
  const enough = `1e${Math.ceil(Math.log10(error))}`;
  const remedy =
    'The problem may have no strictly feasible point, or be barely infeasible or unbounded: ' +
    'state inequalities that always hold with equality as equations, bound the variables, and rescale extreme data.';
  return error < 1e-2 ? `${finding} This point meets a tolerance of ${enough}. ${remedy}` : `${finding} ${remedy}`;
}
