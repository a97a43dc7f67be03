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
/** An error counts as better once it has fallen to this share. */
const IMPROVEMENT = 0.8;

/** The best errors on a path, μ when either last got better, and the inexact iterations since. */
const noMarks = (): Record<'error' | 'ray' | 'mu' | 'spoiled', number> => ({
  error: Infinity,
  ray: Infinity,
  mu: 0,
  spoiled: 0,
});

const estimatedError = ({ primalResidual, dualResidual, gap, complementarity }: Estimate): number =>
  worstError([primalResidual, dualResidual, gap, complementarity]);

/** Decides when a solve is over. The device's estimates only say when to look: every verdict is checked on the host. */
export class Referee {
  best?: Judged;
  certificate?: Certificate;
  /** The best point as the paths know it, from which another may go on. */
  bestIterated?: Point;
  /** The estimated error of the point that the path keeps, while the host has not judged it. */
  private keptError = Number.POSITIVE_INFINITY;
  private keptJudged = true;
  private marks = noMarks();

  constructor(
    private readonly prepared: Prepared,
    private readonly stopwatch: Stopwatch,
    private readonly tolerance: number,
    /** How many inexact iterations may pass with no better error. */
    private readonly patience: number,
  ) {}

  get settled(): boolean {
    return this.certificate !== undefined || (this.best !== undefined && this.best.error <= this.tolerance);
  }

  /** Starts watching a new path. */
  begin(): void {
    this.keptError = Number.POSITIVE_INFINITY;
    this.keptJudged = true;
    this.marks = noMarks();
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
    if (!this.settled) this.watchProgress(path, error);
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
    if (this.best && this.best.error <= judged.error) return;
    this.best = judged;
    this.bestIterated = point;
  }

  offer(certificate: Certificate): void {
    if (certificate.error <= CERTIFICATE_TOLERANCE) this.certificate ??= certificate;
  }

  private verify(read: () => Promise<Point>, judge: (point: Point) => void): Promise<void> {
    return this.stopwatch.time('verification', async () => judge(await read()));
  }

  private watchProgress(
    { estimate: { complementarity, rays }, position: { mu }, inexact }: ConicPath,
    error: number,
  ): void {
    const { marks } = this;
    const ray = Math.min(rays.primal, rays.dual);
    const betterError = error < IMPROVEMENT * marks.error;
    const betterRay = ray < IMPROVEMENT * marks.ray && ray > Number.EPSILON ** 2 && ray < 1e-2;
    if (betterError) marks.error = error;
    if (betterRay) marks.ray = ray;
    if (betterError || betterRay) {
      marks.mu = mu;
      marks.spoiled = 0;
    } else if (inexact) marks.spoiled++;
    if (marks.spoiled >= this.patience) throw new Stalled('rounding spoils the directions');
    const ahead = !(complementarity > error / 100) || mu < 1e-12 * marks.mu;
    if (ahead && mu < marks.mu / T('RF', 100)) throw new Stalled('the errors no longer fall with the gap');
  }
}
