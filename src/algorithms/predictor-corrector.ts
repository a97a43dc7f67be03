import { OptionError } from '../errors.js';
import { gamma } from '../proximity/kernel.js';
import { descent, gradientNorm, proximity } from '../proximity/proximity.js';
import { closestMu, harmonicMu, spread, targetMu } from '../proximity/targets.js';
import { longestStep, minimizingStep } from './line-search.js';
import { enterNeighbourhood, move, type StepRule } from './moves.js';
import type { Direction, Method, Path, Position, Steps } from './path.js';
import { predictorCorrectorTheory } from './predictor-corrector-theory.js';

export interface PredictorCorrectorOptions {
  /** The barrier degree of the directions, from 1 to log n + 1, which is the default. */
  q?: number;
  tau: number;
  step: StepRule;
}

/** A point with μ_g/μ_ℓʰ below this is on the central path, as far as a line search can tell. */
const CENTRED = 1 + 1e-6;
/** The bound of Theorem 4.9 falls like e^(−τ), and real runs exceed it at large τ. It is reported up to this τ. */
const WIDEST_BOUNDED = 4;

/** Algorithm 3: a corrector at a constant gap, then the affine step if it beats what theory promises a self-regular one. */
async function* steps(path: Path, options: PredictorCorrectorOptions): Steps {
  const degree = Math.log(path.order) + 1;
  const { q = degree, tau, step } = options;
  if (q > degree) {
    throw new OptionError(
      `predictor-corrector needs q of at most log n + 1, which is ${degree.toFixed(2)} here, not ${q}`,
    );
  }
  const [kernel, measure] = [gamma(1, q), gamma(1, degree)];
  const theory = predictorCorrectorTheory(path.order, tau, q);
  // By Lemma 2.8, Φ_ℓ(x, s, μ_g) ≤ (n^τ − n)/log n says that μ_g ≤ τ₁ μ_ℓʰ.
  const tau1 = Math.exp(2 * (tau - 1));
  const inside = ({ spectrum }: Position): boolean => spread(spectrum, degree) <= tau1;
  const distance = ({ spectrum, mu }: Position): number => proximity(measure, spectrum, mu);
  const defaultStep = (mu: number): number => theory.defaultStep(gradientNorm(measure, path.position.spectrum, mu));

  /** The default step fails near the central path, so it is checked, and a search stands in for it. */
  async function stepToward(direction: Direction, mu: number): Promise<number> {
    const merit = (point: Position): number => (inside(point) ? proximity(measure, point.spectrum, mu) : Infinity);
    const trial = step === 'theory' && (await path.trial(direction, defaultStep(mu)));
    if (trial && merit(trial) < merit(path.position)) return defaultStep(mu);
    return (await minimizingStep(path, direction, { merit })).step;
  }

  yield* enterNeighbourhood(path, degree, tau1);
  for (;;) {
    if (spread(path.position.spectrum, degree) > CENTRED) {
      const closest = closestMu(path.position.spectrum, degree);
      const corrector = await path.direction(descent(kernel, path.position.spectrum, closest));
      yield move(path, corrector, await stepToward(corrector, closest), q, distance);
    }

    const { spectrum, mu } = path.position;
    const target = targetMu(spectrum, degree, tau1);
    const affine = await path.direction(spectrum.map((lambda) => -lambda));
    const affineStep = await longestStep(path, affine, inside);
    // By (28), a self-regular step of α leaves the share 1 − α + α ratio of the gap.
    const ratio = (target / mu) * (target / harmonicMu(spectrum, q)) ** ((q - 1) / 2);
    if (affineStep >= Math.min(defaultStep(target), 1) * (1 - ratio)) {
      yield move(path, affine, affineStep, q, distance);
    } else {
      const predictor = await path.direction(descent(kernel, spectrum, target));
      yield move(path, predictor, await stepToward(predictor, target), q, distance);
    }
  }
}

export function predictorCorrector(options: PredictorCorrectorOptions): Method {
  const { tau, step } = options;
  return {
    needsFeasibleStart: true,
    iterationLimit: step === 'theory' ? 1_000_000 : 1000,
    steps: (path) => steps(path, options),
    /** Theorem 4.9 with θ₃ in place of 1/θ₃. Each of its iterations factors twice. */
    iterationBound(start, mu) {
      const n = start.spectrum.length;
      if (n < 2 || tau > WIDEST_BOUNDED) return undefined;
      const { theta3 } = predictorCorrectorTheory(n, tau, options.q ?? Math.log(n) + 1);
      return 2 * Math.ceil(theta3 * Math.max(0, 2 * (tau - 1) + Math.log((2 * start.mu) / mu)));
    },
  };
}
