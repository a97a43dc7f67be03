import { isSelfRegular, type Kernel } from '../proximity/kernel.js';
import { descent, proximity, smallest } from '../proximity/proximity.js';
import { minimizingStep } from './line-search.js';
import { descend, type StepRule } from './moves.js';
import { type Direction, type Method, type Path, type Position, Stalled, type Steps } from './path.js';
import { provenDecrease, provenStep, updateBound } from './theory.js';

export interface UpdateOptions {
  kernel: Kernel;
  theta?: number;
  tau?: number;
  step: StepRule;
}

/** θ and τ for a problem with n eigenvalues. */
export type Schedule = (n: number) => { theta: number; tau: number };

/** Under a finite barrier no entry of v may sink below this, however small the proximity is. */
const FLOOR = 0.1;

/** Algorithms 1 and 5: recentre until the proximity is below τ, shrink μ by 1 − θ, and repeat. */
async function* followPath(path: Path, options: UpdateOptions, schedule: Schedule): Steps {
  const { kernel } = options;
  const { theta, tau } = schedule(path.order);
  for (let mu = path.position.mu; mu > 0; mu *= 1 - theta) {
    const distance = ({ spectrum }: Position): number => proximity(kernel, spectrum, mu);
    while (distance(path.position) >= tau) {
      const direction = await path.direction(descent(kernel, path.position.spectrum, mu));
      yield descend(path, direction, await stepSize(path, direction, mu, options), kernel.q ?? Number.NaN, distance);
    }
  }
  throw new Stalled('the proximity never reaches tau');
}

/** The proven step, or a line search that does at least as well, so that the iteration bound holds for both. */
async function stepSize(
  path: Path,
  direction: Direction,
  mu: number,
  { kernel, step }: UpdateOptions,
): Promise<number> {
  const { spectrum } = path.position;
  if (step === 'theory' && isSelfRegular(kernel)) return provenStep(kernel, spectrum, mu);
  const floor = Number.isFinite(kernel.psi(0)) ? Math.min(FLOOR * Math.sqrt(mu), smallest(spectrum)) : 0;
  const found = await minimizingStep(path, direction, {
    merit: (trial) => (smallest(trial.spectrum) < floor ? Infinity : proximity(kernel, trial.spectrum, mu)),
  });
  if (!isSelfRegular(kernel)) return found.step;
  const before = proximity(kernel, spectrum, mu);
  const enough = found.step > 0 && before - found.value >= Math.min(provenDecrease(kernel, before), before / 2);
  return enough ? found.step : provenStep(kernel, spectrum, mu);
}

export function updateMethod(options: UpdateOptions, schedule: Schedule, searchLimit: number): Method {
  const { kernel, step } = options;
  return {
    needsFeasibleStart: true,
    iterationLimit: step === 'theory' ? 1_000_000 : searchLimit,
    steps: (path) => followPath(path, options, schedule),
    iterationBound(start, mu) {
      const parameters = schedule(start.spectrum.length);
      const proven = isSelfRegular(kernel) && parameters.tau >= 1 / kernel.nu1;
      return proven ? updateBound(kernel, parameters, start, mu) : undefined;
    },
  };
}

/** The least τ that the analysis allows, 1/ν₁. */
export const leastTau = (kernel: Kernel): number => 1 / (kernel.nu1 ?? 1);

/** A constant θ, in a neighbourhood with τ of order n. */
export function largeUpdate(options: UpdateOptions): Method {
  const { kernel, theta = 0.5, tau } = options;
  // Under linear growth τ = n would let one entry of v reach n, and steps of bounded length bring it back slowly.
  const linear = kernel.dPsi(2e3) < 1.5 * kernel.dPsi(1e3);
  const schedule: Schedule = (n) => ({ theta, tau: tau ?? Math.max(linear ? 1 : n, leastTau(kernel)) });
  return updateMethod(options, schedule, Math.ceil(1000 / theta));
}
