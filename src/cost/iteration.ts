/** The choices within an iteration: its scaling, the precisions of its factor, and how many directions it tries. */
import type { Backend } from '../backends/backend.js';
import type { Ladder } from '../newton/newton.js';
import type { SparsePlan } from '../newton/sparse/index.js';
import { ratesOf } from './rates.js';
import { systemFlops } from './system.js';
import type { Work } from './work.js';

export type Scaling = 'nt' | 'hkm';

/** Further corrections may take this share of a plain iteration's cost, and be this many. */
const CORRECTION_BUDGET = 0.3;
const MOST_CORRECTIONS = 5;
/** The share of a factorization at full precision that may be spent on a more accurate scaling. */
const HIDDEN_SHARE = 0.1;
/** A single step of refinement says little about the iterations to come. */
const LEAST_PATIENCE = 2;

/** Nesterov-Todd scaling is the more accurate, so it is taken where the Newton system hides its cost. */
export function chooseScaling({ eigenvectors, cubes, factor }: Work, backend = { onHost: true }): Scaling {
  return eigenvectors + ratesOf(backend).serialStep * Math.cbrt(cubes) > HIDDEN_SHARE * factor ? 'hkm' : 'nt';
}

/** A low precision pays where a refinement step costs little beside the factorization. */
export function chooseLadder(work: Work, backend: Backend, scaling: Scaling, full: boolean): Ladder {
  const { lowFactorSaving, lowAssemblySaving, mostRefinements } = ratesOf(backend);
  const saving = lowFactorSaving * work.factor + lowAssemblySaving * work.fullAssembly;
  const steps = saving / (work.direction[scaling] + work.solve);
  // Even where a step costs as much as it saves, the first iterations need none.
  return {
    rungs: full || steps < 0.5 ? backend.ladder.slice(-1) : backend.ladder,
    patience: Math.min(mostRefinements, Math.max(LEAST_PATIENCE, Math.ceil(steps))),
  };
}

/** How many directions an iteration can afford after its predictor and corrector. */
export function chooseCorrections(work: Work, backend: Backend, scaling: Scaling, sparse?: SparsePlan): number {
  const { leastCorrections } = ratesOf(backend);
  const share = work.direction[scaling] / iterationFlops(work, scaling, sparse);
  return Math.max(leastCorrections, Math.min(MOST_CORRECTIONS, Math.floor(CORRECTION_BUDGET / share)));
}

/** A plain iteration: the Newton system, two directions and the residuals. */
export const iterationFlops = (work: Work, scaling: Scaling, sparse?: SparsePlan): number =>
  3 * work.direction[scaling] + systemFlops(work, sparse);
