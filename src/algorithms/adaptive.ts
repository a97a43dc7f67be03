import { gamma } from '../proximity/kernel.js';
import { descent, gradientNorm, proximity } from '../proximity/proximity.js';
import { spread, targetMu } from '../proximity/targets.js';
import { minimizingStep } from './line-search.js';
import { descend, enterNeighbourhood, type StepRule } from './moves.js';
import type { Method, Path, Position, Steps } from './path.js';

export interface AdaptiveOptions {
  q: number;
  tau: number;
  step: StepRule;
}

/** α* of Theorem 3.7, from σ = ‖∇Ψ_q(v)‖. */
export const defaultStep = (q: number, sigma: number): number => 1 / (3 * q * sigma * (1 + sigma) ** (1 / q));

/** What a step must take off the proximity, and what α* is proven to take. */
export const requiredDecrease = (q: number, value: number): number => (2 * value) ** ((q - 1) / (2 * q)) / (24 * q);

/** Algorithm 2: every iteration aims at the μ that lies at proximity (τ − 1) n / 2, and none recentres. */
async function* steps(path: Path, { q, tau, step }: AdaptiveOptions): Steps {
  const kernel = gamma(1, q);
  yield* enterNeighbourhood(path, q, tau);
  for (;;) {
    const { spectrum } = path.position;
    const mu = targetMu(spectrum, q, tau);
    const distance = (point: Position): number => proximity(kernel, point.spectrum, mu);
    const direction = await path.direction(descent(kernel, spectrum, mu));

    let alpha = defaultStep(q, gradientNorm(kernel, spectrum, mu));
    if (step === 'search') {
      const before = distance(path.position);
      const merit = (point: Position): number => (spread(point.spectrum, q) <= tau ? distance(point) : Infinity);
      const found = await minimizingStep(path, direction, { merit });
      if (found.value <= before - requiredDecrease(q, before)) alpha = found.step;
    }
    yield descend(path, direction, alpha, q, distance);
  }
}

export function adaptive(options: AdaptiveOptions): Method {
  const { q, tau, step } = options;
  return {
    needsFeasibleStart: true,
    iterationLimit: step === 'theory' ? 1_000_000 : 1000,
    steps: (path) => steps(path, options),
    /** Theorem 3.11, with ε = n μ / μ⁰. */
    iterationBound(start, mu) {
      if (q === 1 || spread(start.spectrum, q) > tau) return undefined;
      const n = start.spectrum.length;
      const rate = (tau - 1) ** ((q - 1) / (2 * q)) / (12 * q * (tau + 2 + Math.log(tau)) * n ** ((q + 1) / (2 * q)));
      return Math.ceil(Math.max(0, Math.log((2 * tau ** 2 * start.mu) / mu)) / rate);
    },
  };
}
