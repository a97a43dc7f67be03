import { Stalled } from '../algorithms/path.js';
import type { ConicPath } from '../path/conic-path.js';
import type { Estimate } from '../path/survey.js';
import type { Point } from '../problem/standard-form.js';
import { worstError } from '../problem/verify.js';
import { T } from '../tune.js';
import type { Certificate, Judged, Prepared } from './prepared.js';
import type { Stopwatch } from './stopwatch.js';

/** The bound on a certificate's error. A looser tolerance never makes a claim of infeasibility easier. */
export const CERTIFICATE_TOLERANCE = 1e-8;
/** Steps allowed with no better point once complementarity has run far ahead of the other errors. */
const PATIENCE = T('RP', 3);

const estimatedError = ({ primalResidual, dualResidual, gap, complementarity }: Estimate): number =>
  worstError([primalResidual, dualResidual, gap, complementarity]);

/** Decides when a solve is over. The device's estimates only say when to look: every verdict is checked on the host. */
export class Referee {
  best?: Judged;
  certificate?: Certificate;
  /** The estimated error of the point that the path keeps, while the host has not judged it. */
  private keptError = Number.POSITIVE_INFINITY;
  private keptJudged = true;
  private marks = { error: Number.POSITIVE_INFINITY, ray: Number.POSITIVE_INFINITY, idle: 0 };

  constructor(
    private readonly prepared: Prepared,
    private readonly stopwatch: Stopwatch,
    private readonly tolerance: number,
  ) {}

  get settled(): boolean {
    return this.certificate !== undefined || (this.best !== undefined && this.best.error <= this.tolerance);
  }

  /** Starts watching a new path. */
  begin(): void {
    this.keptError = Number.POSITIVE_INFINITY;
    this.keptJudged = true;
    this.marks = { error: Number.POSITIVE_INFINITY, ray: Number.POSITIVE_INFINITY, idle: 0 };
  }

  /** Looks at the path's current point. Throws `Stalled` when more steps cannot help. */
  async inspect(path: ConicPath): Promise<void> {
    const { estimate } = path;
    const error = estimatedError(estimate);
    const improved = error <= this.keptError;
    if (improved) {
      path.keep();
      this.keptError = error;
      this.keptJudged = false;
    }
    // Presolve changes the norms that the errors are relative to, so an estimate may be somewhat off either way.
    if (Math.max(Math.abs(estimate.gap), estimate.complementarity) <= this.tolerance && error <= 100 * this.tolerance) {
      await this.verify(
        () => path.point(),
        (point) => this.consider(point),
      );
      this.keptJudged ||= improved;
    }
    for (const side of ['primal', 'dual'] as const) {
      if (this.settled || estimate.rays[side] > CERTIFICATE_TOLERANCE) continue;
      await this.verify(
        () => path.point(),
        (point) => this.offer(this.prepared.certify(point, side)),
      );
    }
    if (!this.settled) this.watchProgress(estimate, error);
  }

  /** Judges the best point of a path that is about to close. */
  async collect(path: ConicPath): Promise<void> {
    if (!this.keptJudged)
      await this.verify(
        () => path.point('kept'),
        (point) => this.consider(point),
      );
    this.keptJudged = true;
  }

  consider(point: Point): void {
    const judged = this.prepared.judge(point);
    if (!this.best || judged.error < this.best.error) this.best = judged;
  }

  offer(certificate: Certificate): void {
    if (certificate.error <= CERTIFICATE_TOLERANCE) this.certificate ??= certificate;
  }

  private verify(read: () => Promise<Point>, judge: (point: Point) => void): Promise<void> {
    return this.stopwatch.time('verification', async () => judge(await read()));
  }

  private watchProgress({ complementarity, rays }: Estimate, error: number): void {
    const { marks } = this;
    const ray = Math.min(rays.primal, rays.dual);
    const better = error < 0.8 * marks.error || (ray < 0.8 * marks.ray && ray > 1e-20 && ray < 1e-2);
    if (error < 0.8 * marks.error) marks.error = error;
    if (ray < 0.8 * marks.ray) marks.ray = ray;
    const runaway =
      !(complementarity > T('RA', 1e-2) * error && complementarity > 1e-6 * this.tolerance) || ray < 1e-14;
    marks.idle = better && complementarity > 1e-9 * this.tolerance ? 0 : marks.idle + (runaway ? 1 : 0);
    if (marks.idle >= PATIENCE) throw new Stalled('the errors no longer fall');
  }
}
