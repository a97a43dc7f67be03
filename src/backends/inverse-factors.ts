import type { Backend, Cell, Matrix } from './backend.js';

/** out becomes the inverse of the Cholesky factor of a, and `failed` is set as `cholesky` sets it. */
export interface Inversion {
  readonly out: Matrix;
  readonly a: Matrix;
  readonly failed: Cell;
}

/** All the matrices have one shape, so a back end may serve them together. */
export function inverseFactors(
  backend: Backend & { inverseFactors?(inversions: readonly Inversion[]): void },
  inversions: readonly Inversion[],
): void {
  if (backend.inverseFactors) {
    backend.inverseFactors(inversions);
    return;
  }
  for (const { out, a, failed } of inversions) {
    backend.cholesky(out, a, failed);
    backend.invertLower(out, out);
  }
}
