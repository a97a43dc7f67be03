import type { Problem, Solution } from './problem.js';
import type { Point, StandardForm } from './standard-form.js';
import { asDual } from './standardize/dual.js';
import { asPrimal } from './standardize/primal.js';

/** A problem restated without loss or scaling. The DIMACS errors are defined on `form`. */
export interface Standardized {
  readonly form: StandardForm;
  /** The problem is the dual of `form`, so its objective comes from bᵀy and its infeasibilities swap names. */
  readonly dualized: boolean;
  /** The problem's own objective, from ⟨c, x⟩ + offset or bᵀy + offset. */
  objective(standardValue: number): number;
  /** A `ray` is a certificate of infeasibility: it is mapped with b, c and all bounds taken as zero. */
  toSolution(point: Point, ray: boolean): Solution;
  /** The solution must have the problem's shape: see `validateSolution`. */
  toPoint(solution: Solution, ray: boolean): Point;
}

export function standardize(problem: Problem): Standardized {
  const allFree = problem.variables.every(({ kind }) => kind === 'free');
  const conic = problem.constraints.some(({ kind }) => kind !== 'zero' && kind !== 'free' && kind !== 'interval');
  return allFree && conic ? asDual(problem) : asPrimal(problem);
}
