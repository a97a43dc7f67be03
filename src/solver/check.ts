import { openCpu } from '../devices/select.js';
import type { Problem, Solution } from '../problem/problem.js';
import { validate, validateSolution } from '../problem/validate.js';
import { standardize } from '../restate/standardize.js';
import type { Status } from '../results/result.js';
import { Verifier } from '../verify/verifier.js';

export interface Check {
  /** NaN for a certificate, like `dualObjective`. */
  objective: number;
  dualObjective: number;
  dimacs: number[];
  /** The relative residual of the ray, when `status` says that the solution is a certificate. */
  certificateError?: number;
}

/** Recomputes the errors of a solution in f64 from the problem's data, whoever made it. */
export async function check(problem: Problem, solution: Solution, status?: Status): Promise<Check> {
  validate(problem);
  validateSolution(problem, solution);
  const standard = standardize(problem);
  const isRay = status === 'primal_infeasible' || status === 'dual_infeasible';
  const point = standard.toPoint(solution, isRay);
  const kernels = await openCpu({ backend: 'cpu' });
  try {
    const verifier = new Verifier(standard.form, kernels);
    const { primalObjective, dualObjective, dimacs } = verifier.errors(point);
    if (isRay) {
      const side = (status === 'primal_infeasible') === standard.dualized ? 'dual' : 'primal';
      return {
        objective: Number.NaN,
        dualObjective: Number.NaN,
        dimacs,
        certificateError: verifier.certificateError(point, side),
      };
    }
    const values = [primalObjective, dualObjective].map((value) => standard.objective(value));
    if (standard.dualized) values.reverse();
    return { objective: values[0], dualObjective: values[1], dimacs };
  } finally {
    kernels.close();
  }
}
