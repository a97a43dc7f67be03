import type { Backend, Cell, Matrix } from './backend.js';

/** out becomes the least eigenvalue in the batch of f a fᵀ, as `leastEigenvalue` estimates it. */
export interface Congruence {
  readonly out: Cell;
  readonly a: Matrix;
  readonly f: Matrix;
}

/** All the matrices have one shape, so a back end may serve them together. */
export function leastEigenvalues(
  backend: Backend & { leastEigenvalues?(congruences: readonly Congruence[], tolerance: number): void },
  congruences: readonly Congruence[],
  tolerance: number,
): void {
  if (backend.leastEigenvalues) backend.leastEigenvalues(congruences, tolerance);
  else for (const { out, a, f } of congruences) backend.leastEigenvalue(out, a, f, tolerance);
}
