/**
 * Line searches. A trial costs an eigendecomposition, so they stop as soon as more would gain little.
 * Both work in the depth s = −log(1 − α/limit), in which a barrier at the limit is tame.
 */
import type { Direction, Path, Position } from './path.js';

const MAX_TRIALS = 8;
/** A search ends when a parabola promises less than this share of what is gained, and of what is left. */
const WORTHWHILE = 0.02;
/** The longest step that is ever tried, where no cone ends the line sooner. */
const FARTHEST = 1e4;

export interface Found {
  readonly step: number;
  readonly value: number;
}

export interface Objective {
  /** A nonnegative value to minimize. It is infinite at a point that is not acceptable. */
  merit(position: Position, step: number): number;
  /** The step to try first. */
  readonly guess?: number;
}

interface Sample {
  readonly depth: number;
  readonly value: number;
}

const boundary = (direction: Direction): number => Math.min(direction.primalLimit, direction.dualLimit, FARTHEST);

/** The step with the least merit. It is zero if no trial improves on the present point. */
export async function minimizingStep(
  path: Path,
  direction: Direction,
  { merit, guess = 1 }: Objective,
): Promise<Found> {
  const limit = boundary(direction);
  const depthOf = (step: number): number => -Math.log1p(-step / limit);
  const stepAt = (depth: number): number => -limit * Math.expm1(-depth);
  // A step beyond 1 would overshoot the residuals of an infeasible point.
  const deepest = path.feasible || limit <= 1 ? Infinity : depthOf(1);
  const samples: Sample[] = [{ depth: 0, value: merit(path.position, 0) }];
  let best = 0;
  let depth: number | undefined = Math.min(depthOf(Math.min(guess, 0.85 * limit)), deepest);
  while (depth !== undefined && samples.length <= MAX_TRIALS) {
    const position = await path.trial(direction, stepAt(depth));
    const value = position ? merit(position, stepAt(depth)) : Infinity;
    samples.push({ depth, value: Number.isNaN(value) ? Infinity : value });
    samples.sort((a, b) => a.depth - b.depth);
    best = samples.reduce((least, sample, k) => (sample.value < samples[least].value ? k : least), 0);
    depth = nextDepth(samples, best, deepest);
  }
  return { step: stepAt(samples[best].depth), value: samples[best].value };
}

/** Backtracks, expands, or refines a bracket around the best sample. Undefined means that it is good enough. */
function nextDepth(samples: Sample[], best: number, deepest: number): number | undefined {
  const [left, middle, right] = [samples[best - 1], samples[best], samples[best + 1]];
  if (!left) return right.depth / (samples.length > 3 ? 10 : 3);
  const worthwhile = WORTHWHILE * Math.min(samples[0].value - middle.value, middle.value);
  if (!right) {
    const levelled = best > 1 && left.value - middle.value < worthwhile;
    return levelled || middle.depth >= deepest ? undefined : Math.min(1.8 * middle.depth, deepest);
  }
  const [before, after] = [middle.depth - left.depth, right.depth - middle.depth];
  const fall = (left.value - middle.value) / before;
  if (right.value === Infinity) return after < 0.15 * middle.depth ? undefined : middle.depth + after / 2;

  const curvature = (fall + (right.value - middle.value) / after) / (before + after);
  const shift = (fall / curvature - before) / 2;
  const narrow = before + after < 1.3 * middle.depth;
  if (narrow && curvature * shift * shift < worthwhile) return undefined;
  // A vertex beside the best sample would teach nothing, so cut the wider side then.
  if (Math.abs(shift) > 0.1 * middle.depth) return middle.depth + shift;
  return narrow ? undefined : middle.depth + (after > before ? 0.4 * after : -0.3 * before);
}

/**
 * The longest step of at most 1 to an acceptable point, or zero if none is found.
 * Doubling the depth squares the distance to the limit, which a superlinear method needs.
 */
export async function longestStep(
  path: Path,
  direction: Direction,
  accepts: (position: Position) => boolean,
): Promise<number> {
  const stepAt = (depth: number): number => -Math.min(boundary(direction), 1) * Math.expm1(-depth);
  // Nearer the limit than e⁻¹⁶, the new point would be mostly rounding error.
  const deepest = 16;
  let [inside, outside] = [0, Infinity];
  for (let trial = 0, depth = 2; trial < MAX_TRIALS && inside < Math.min(0.9 * outside, deepest); trial++) {
    const position = await path.trial(direction, stepAt(depth));
    if (position && accepts(position)) inside = depth;
    else outside = depth;
    depth = outside === Infinity ? 2 * inside : inside === 0 ? outside / 3 : (inside + outside) / 2;
  }
  return stepAt(inside);
}
