/** Moves that the paper's algorithms share. */
import { gamma } from '../proximity/kernel.js';
import { descent, proximity } from '../proximity/proximity.js';
import { closestMu, spread } from '../proximity/targets.js';
import { minimizingStep } from './line-search.js';
import { type Direction, type Path, type Position, Stalled, type Step, type Steps } from './path.js';

export type StepRule = 'search' | 'theory';

/** Takes one step in x and s alike, and reports it. */
export async function move(
  path: Path,
  direction: Direction,
  step: number,
  q: number,
  measure: (position: Position) => number,
): Promise<Step> {
  if (!(step > 0)) throw new Stalled('the line search found no acceptable step');
  await path.advance(direction, step);
  return { primalStep: step, dualStep: step, q, proximity: measure(path.position) };
}

/** A move that the paper proves to lower `measure`. If it does not, rounding has taken over. */
export async function descend(...[path, direction, step, q, measure]: Parameters<typeof move>): Promise<Step> {
  const before = measure(path.position);
  const taken = await move(path, direction, step, q, measure);
  if (!(taken.proximity < before)) throw new Stalled('the proximity no longer falls');
  return taken;
}

/** Algorithms 2 to 4 must start with μ_g ≤ τ μ_qʰ. A start outside is centred first, at a constant gap (Corollary 2.10). */
export async function* enterNeighbourhood(path: Path, q: number, tau: number): Steps {
  const kernel = gamma(1, q);
  while (spread(path.position.spectrum, q) > tau) {
    const mu = closestMu(path.position.spectrum, q);
    const merit = ({ spectrum }: Position): number => proximity(kernel, spectrum, mu);
    const direction = await path.direction(descent(kernel, path.position.spectrum, mu));
    const { step } = await minimizingStep(path, direction, { merit });
    yield move(path, direction, step, q, merit);
  }
}
