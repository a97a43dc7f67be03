import { gamma } from '../proximity/kernel.js';
import { descent, proximity } from '../proximity/proximity.js';
import { harmonicMu, spread, targetMu } from '../proximity/targets.js';
import { minimizingStep } from './line-search.js';
import { enterNeighbourhood, move } from './moves.js';
import { type Method, type Path, type Position, Stalled, type Steps } from './path.js';

export interface InfeasibleOptions {
  q: number;
  tau: number;
}

/** β of (40): the gap may fall this many times further than the residuals. */
const BETA = 100;
/** Stands for α*, which the paper takes from another: a step must remove the share α* / 2 of the proximity. */
const ALPHA_STAR = 0.02;

/** Algorithm 4, for any Γ_{1,q}: one step for each target, from a point that need not be feasible. */
async function* steps(path: Path, { q, tau }: InfeasibleOptions): Steps {
  const kernel = gamma(1, q);
  yield* enterNeighbourhood(path, q, tau);
  const residual = (): number => (path.feasible ? 0 : Math.max(path.infeasibility.primal, path.infeasibility.dual));
  const allowance = (BETA * residual()) / path.position.mu;
  for (;;) {
    const { spectrum } = path.position;
    const target = targetMu(spectrum, q, tau);
    const mu = spread(spectrum, q) >= tau / 2 ? harmonicMu(spectrum, q) : target;
    const direction = await path.direction(descent(kernel, spectrum, mu));

    const distance = (point: Position): number => proximity(kernel, point.spectrum, target);
    const inside = (point: Position, alpha: number): boolean =>
      spread(point.spectrum, q) <= tau && (1 - alpha) * residual() <= allowance * point.mu;
    const { step, value } = await minimizingStep(path, direction, {
      merit: (point, alpha) => (inside(point, alpha) ? distance(point) : Infinity),
    });
    // A feasible path is the last resort, so there any decrease will do.
    if (!(value < (path.feasible ? 1 : 1 - ALPHA_STAR / 2) * distance(path.position))) {
      throw new Stalled('no step inside the neighbourhood reduces the proximity enough');
    }
    yield move(path, direction, step, q, distance);
  }
}

/** Theorem 5.1 gives its bound as an order, O(n² log(n/ε)), so there is no number to report. */
export function infeasible(options: InfeasibleOptions): Method {
  return { needsFeasibleStart: false, iterationLimit: 1000, steps: (path) => steps(path, options) };
}
