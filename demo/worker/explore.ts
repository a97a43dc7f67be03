import { createProblem, parseKernel, type Solution, Solver } from 'selfreg';
import { centre, OBJECTIVE, SIDES, slacks, type Vector } from '../polygon.js';
import { type Summary, summarize } from './solve.js';

export interface Experiment {
  kernel: string;
  theta: number;
  start: Vector;
}

export interface Exploration {
  curve: { t: number[]; psi: number[]; log: number[] };
  iterates: Vector[];
  proximities: number[];
  summary: Summary;
}

const START_MU = 10;

const solver = new Solver({ backend: 'wasm', threads: 1 });

const problem = createProblem({
  sense: 'max',
  variables: [{ kind: 'free', size: 2 }],
  constraints: [{ kind: 'nonnegative', size: SIDES.length }],
  c: OBJECTIVE,
  A: SIDES.map(({ normal }) => normal),
  b: SIDES.map(({ offset }) => offset),
});

/** The multipliers μ/s of a central point are dual feasible, and so go with any interior point. */
function startAt(point: Vector): Solution {
  const dual = Float64Array.from(slacks(centre(START_MU)), (slack) => START_MU / slack);
  return {
    variables: [{ kind: 'free', size: 2, value: Float64Array.from(point), dual: new Float64Array(2) }],
    constraints: [{ kind: 'nonnegative', size: SIDES.length, value: Float64Array.from(slacks(point)), dual }],
  };
}

function curveOf(kernel: string): Exploration['curve'] {
  const t = Array.from({ length: 200 }, (_, i) => (i + 1) / 50);
  const [psi, log] = [parseKernel(kernel), parseKernel('log')].map((each) => t.map((point) => each.psi(point)));
  return { t, psi, log };
}

/** Runs the large-update method on the polygon and records every iterate. */
export async function explore({ kernel, theta, start }: Experiment): Promise<Exploration> {
  const points: Promise<Solution>[] = [];
  const proximities: number[] = [];
  const result = await solver.solve(problem, {
    algorithm: 'large-update',
    kernel,
    theta,
    // A tight neighbourhood makes the recentring steps, where kernels differ, visible.
    tau: 1,
    presolve: false,
    start: startAt(start),
    onIteration: (iteration) => {
      points.push(iteration.solution());
      proximities.push(iteration.proximity);
    },
  });
  const iterates = (await Promise.all(points)).map(({ variables: [{ value }] }): Vector => [value[0], value[1]]);
  return { curve: curveOf(kernel), iterates, proximities, summary: summarize(result) };
}
