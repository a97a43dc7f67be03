import { Stalled } from '../algorithms/path.js';
import type { ConicPath } from '../path/conic-path.js';

/** An error counts as better once it has fallen to this share. */
const IMPROVEMENT = 0.8;

/** Notices when more steps on one path cannot help. It goes by the fall of μ, since a step may be tiny by design. */
export class Progress {
  private error = Number.POSITIVE_INFINITY;
  private judged = Number.POSITIVE_INFINITY;
  private ray = Number.POSITIVE_INFINITY;
  /** μ when any of these last got better, and the inexact iterations since. */
  private mu = 0;
  private spoiled = 0;

  /** `patience` is how many inexact iterations may pass with no gain. */
  constructor(private readonly patience: number) {}

  /** `error` is the estimate, and `judged` the error in the user's terms, where that is known. */
  demand({ estimate, position: { mu }, inexact, separateSteps }: ConicPath, error: number, judged = Infinity): void {
    const ray = Math.max(Number.EPSILON ** 2, Math.min(estimate.rays.primal, estimate.rays.dual));
    const betterError = error < IMPROVEMENT * this.error;
    const betterRay = ray < IMPROVEMENT * this.ray;
    if (betterError) this.error = error;
    if (betterRay) this.ray = ray;
    const betterVerdict = judged < IMPROVEMENT * this.judged;
    if (betterVerdict) this.judged = judged;
    if (betterError || betterRay || betterVerdict) {
      this.mu = mu;
      this.spoiled = 0;
    } else if (inexact) this.spoiled++;
    if (this.spoiled >= this.patience) throw new Stalled('rounding spoils the directions');
    // On the embedding, the errors stand still for a while as the path turns from a solution to a ray.
    const outrun = separateSteps && !(estimate.complementarity > error / 100);
    if (mu < this.mu * (outrun ? 1e-2 : 1e-10)) throw new Stalled('the errors no longer fall with the gap');
  }
}
