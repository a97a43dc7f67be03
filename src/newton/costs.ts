import { vectorLength } from '../problem/coordinates.js';
import type { StandardForm } from '../problem/standard-form.js';

/** Rough costs of one iteration, in flops of a dense product. They steer choices, never results. */
export interface Costs {
  /** The dense Cholesky factorization of the Schur complement. */
  readonly factor: number;
  /** One solve with that factor. */
  readonly solve: number;
  /** Σ n³ over the semidefinite blocks. */
  readonly cubes: number;
  /** One pass over the problem's data and the cones' coordinates. */
  readonly pass: number;
  /** Bytes that a solve holds with a dense Newton system, and without one. */
  readonly denseBytes: number;
  readonly coneBytes: number;
}

/** What one memory-bound multiplication costs, in flops of a dense product. */
const SLOW = 40;
/** How many vectors of the cone's size a solve holds at once, on the back end and on the host together. */
const VECTORS = 28;

export function estimateCosts({ A, cones }: StandardForm): Costs {
  const m = A.rows;
  const coordinates = cones.semidefinite.reduce((sum, n) => sum + n * n, vectorLength(cones));
  const coneBytes = 8 * VECTORS * coordinates + 40 * A.values.length;
  return {
    factor: m ** 3 / 3 + 2 * m * cones.free * (m + cones.free) + cones.free ** 3 / 3,
    solve: (SLOW / 2) * m * m,
    cubes: cones.semidefinite.reduce((sum, n) => sum + n ** 3, 0),
    pass: SLOW * (2 * A.values.length + 4 * coordinates),
    denseBytes: coneBytes + 16 * (m * m + m * cones.free + cones.free ** 2),
    coneBytes,
  };
}
