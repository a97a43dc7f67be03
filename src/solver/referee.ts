import type { ConicPath } from '../path/conic-path.js';
import type { Point } from '../restate/standard-form.js';
import type { Stopwatch } from '../results/stopwatch.js';
import { type Side, worstError } from '../verify/verifier.js';
import type { Certificate, Judged, Prepared } from './prepared.js';
import { Progress } from './progress.js';

/** The bound on a certificate's error. A looser tolerance never makes a claim of infeasibility easier. */
export const CERTIFICATE_TOLERANCE = 1e-8;
/** A problem with a huge solution has near-certificates, so a ray worse than this waits for the embedding to end. */
const CONCLUSIVE = 1e-12;
/** The estimated error from which a ray is worth a look. */
const PROMISING = 1e-5;

/** Watches one path, and says when it has reached its goal. */
export interface Watcher {
  /** Looks at the current point. True if the path is done; throws `Stalled` if more steps cannot help. */
  inspect(): Promise<boolean>;
  /** Takes what is worth keeping from a path that is about to close. */
  collect(): Promise<void>;
}

/** Holds the verdict. The device's estimates only say when to look: every verdict is checked on the host. */
export class Referee {
  best?: Judged;
  /** The best point as the paths know it, from which another may go on. */
  bestIterated?: Point;
  private bestRay?: Certificate;

  constructor(
    private readonly prepared: Prepared,
    private readonly stopwatch: Stopwatch,
    private readonly tolerance: number,
    private readonly patience: number,
  ) {}

  get optimal(): boolean {
    return this.best !== undefined && this.best.error <= this.tolerance;
  }

  get certificate(): Certificate | undefined {
    return this.optimal && !this.conclusive ? undefined : this.bestRay;
  }

  get settled(): boolean {
    return this.optimal || this.bestRay !== undefined;
  }

  /** Settled, and not by a ray that may yet turn out to be a huge solution. */
  get certain(): boolean {
    return this.optimal || this.conclusive;
  }

  private get conclusive(): boolean {
    return this.bestRay !== undefined && this.bestRay.error <= CONCLUSIVE;
  }

  /** A problem that is infeasible on both sides is reported as primal infeasible. */
  offer(ray: Certificate): void {
    const held = this.bestRay;
    const better = !held || (ray.status === held.status ? ray.error < held.error : ray.status === 'primal_infeasible');
    if (better && ray.error <= CERTIFICATE_TOLERANCE) this.bestRay = ray;
  }

  /** For a solve that is cut short before a ray could prove itself. */
  dropDoubtfulRay(): void {
    if (!this.conclusive) this.bestRay = undefined;
  }

  watchForAnswer(path: ConicPath): Watcher {
    const { tolerance } = this;
    const progress = new Progress(this.patience);
    let keptError = Number.POSITIVE_INFINITY;
    let keptJudged = false;
    return {
      inspect: async () => {
        const { primalResidual, dualResidual, gap, complementarity } = path.estimate;
        const error = worstError([primalResidual, dualResidual, gap, complementarity]);
        // Presolve changes the norms that residuals are relative to, so their estimates may be somewhat off.
        const near = Math.max(Math.abs(gap), complementarity) <= tolerance && error <= 100 * tolerance;
        if (error <= keptError) {
          path.keep();
          keptError = error;
          keptJudged = near;
        }
        if (near) await this.judge(path, 'current');
        if (!this.optimal) for (const side of ['primal', 'dual'] as const) await this.lookForRay(path, side);
        if (this.certain) return true;
        progress.demand(path, error);
        return false;
      },
      collect: async () => {
        if (!keptJudged) await this.judge(path, 'kept');
      },
    };
  }

  /** For a path on the feasibility form of this side, where only a ray means anything. */
  watchForRay(path: ConicPath, side: Side): Watcher {
    const progress = new Progress(this.patience);
    const before = this.bestRay;
    return {
      inspect: async () => {
        const residual = side === 'primal' ? path.estimate.primalResidual : path.estimate.dualResidual;
        await this.lookForRay(path, side);
        if ((this.bestRay !== before && this.conclusive) || residual <= CONCLUSIVE) return true;
        progress.demand(path, residual);
        return false;
      },
      collect: async () => undefined,
    };
  }

  private judge(path: ConicPath, which: 'current' | 'kept'): Promise<void> {
    return this.stopwatch.time('verification', async () => {
      const point = await path.point(which);
      const judged = this.prepared.judge(point);
      if (this.best && this.best.error <= judged.error) return;
      this.best = judged;
      this.bestIterated = point;
    });
  }

  private async lookForRay(path: ConicPath, side: Side): Promise<void> {
    if (!(path.estimate.rays[side] <= PROMISING)) return;
    await this.stopwatch.time('verification', async () => this.offer(this.prepared.certify(await path.point(), side)));
  }
}
