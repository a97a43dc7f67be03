import { dot } from '../algebra/vectors.js';
import type { Direction, DirectionOptions, Position, Target } from '../algorithms/path.js';
import { targetValues } from '../cones/nesterov-todd.js';
import { type DeviceProblem, dualOf, type Iterate, primalOf } from '../newton/device-problem.js';
import type { Newton } from '../newton/newton.js';
import type { Tally } from '../newton/tally.js';
import type { Survey } from './survey.js';

export interface FoundDirection extends Direction {
  readonly move: Iterate;
  /** A full step removes this share of the residuals. */
  readonly eta: number;
}

const KEPT = 3;
/** How much more error a direction may have when it is only a guide. */
const ROUGHNESS = 1e3;

/**
 * Turns targets into directions, with their step limits.
 *
 * The self-dual embedding adds τ and κ: A x = b τ, Aᵀy + s = c τ and κ = bᵀy − ⟨c, x⟩. Its residuals shrink by the same
 * share η as the gap, which is Ye, Todd and Mizuno's feasible embedding with its last variable eliminated.
 */
export class Directions {
  private readonly moves: Iterate[] = [];
  private next = 0;
  /** What a relative change of τ adds to a direction, and to bᵀΔy − ⟨c, Δx⟩ − Δκ. */
  private homogeneous?: { move: Iterate; slope?: number };

  constructor(
    private readonly problem: DeviceProblem,
    private readonly newton: Newton,
    private readonly survey: Survey,
    private readonly tally: Tally,
    private readonly embedded: boolean,
    private readonly order: number,
  ) {}

  /** Forgets the directions from the last point. */
  reset(): void {
    this.next = 0;
    if (this.homogeneous) this.homogeneous.slope = undefined;
  }

  async find(point: Iterate, position: Position, target: Target, options: DirectionOptions): Promise<FoundDirection> {
    const { problem, newton, survey } = this;
    const correcting = (options.correcting as FoundDirection | undefined)?.move;
    if (this.moves[this.next % KEPT] === correcting && correcting) this.next++;
    const slot = this.next++ % KEPT;
    this.moves[slot] ??= problem.iterate();
    const move = this.moves[slot];
    const tauResponse = this.embedded ? await this.tauResponse(point) : undefined;
    const eta = this.embedded ? gapShare(target, position, this.order) : 1;

    this.aim(target, correcting);
    const goal = survey.goal * (options.rough ? ROUGHNESS : 1);
    const revised = await newton.solve(move, survey.residuals, eta, goal, this.embedded ? undefined : correcting);
    move.tau = move.kappa = 0;
    if (tauResponse) {
      const { tau, kappa } = point;
      const lambda = Math.sqrt(tau * kappa);
      const aimed =
        target instanceof Float64Array ? target[this.order - 1] : targetValues(target, Float64Array.of(lambda))[0];
      move.kappa = (lambda * aimed - (correcting ? correcting.tau * correcting.kappa : 0)) / tau;
      const share = (eta * survey.gapResidual - (await this.gapChange(move))) / tauResponse.slope;
      problem.step(move, move, tauResponse.move, share, share);
    }
    return { move, eta, ...(await this.measure(point, position, move, revised || this.embedded, options)) };
  }

  private aim(target: Target, correcting?: Iterate): void {
    let first = 0;
    this.problem.cones.forEach((cone, k) => {
      cone.aim(
        target instanceof Float64Array ? target.subarray(first, first + cone.degree) : target,
        correcting?.pairs[k],
      );
      first += cone.degree;
    });
  }

  /**
   * The direction with right-hand sides b τ and c τ would cancel huge terms. It equals the point itself plus the
   * direction to the target −2λ, which has none.
   */
  private async tauResponse(point: Iterate): Promise<{ move: Iterate; slope: number }> {
    const { problem, survey } = this;
    this.homogeneous ??= { move: problem.iterate() };
    const { move } = this.homogeneous;
    if (this.homogeneous.slope === undefined) {
      // Half of that direction is the affine one, with half the residuals.
      this.aim({ q: 1, weight: 0 });
      await this.newton.solve(move, survey.residuals, 0.5, survey.goal / 2);
      problem.step(move, point, move, 2, 2);
      move.tau = point.tau;
      move.kappa = -point.kappa;
      this.homogeneous.slope = await this.gapChange(move);
    }
    return { move, slope: this.homogeneous.slope };
  }

  private async gapChange(move: Iterate): Promise<number> {
    const { problem, tally } = this;
    const by = tally.dot([problem.b], [move.y]);
    const cx = tally.dot(primalOf(move), problem.c, problem.parts);
    await tally.read();
    return by() - cx() - move.kappa;
  }

  private async measure(
    point: Iterate,
    { mu }: Position,
    move: Iterate,
    revised: boolean,
    { rough }: DirectionOptions,
  ): Promise<Direction> {
    const { problem, tally, order } = this;
    const ratios = problem.cones.map((cone, k) => {
      const cells = { x: tally.cell(), s: tally.cell() };
      cone.measure(move.pairs[k], cells, { revised, tolerance: rough ? 0.05 : 0.005 });
      return cells;
    });
    const primalTerm = tally.dot(primalOf(move), dualOf(point), problem.parts);
    const dualTerm = tally.dot(primalOf(point), dualOf(move), problem.parts);
    const crossTerm = tally.dot(primalOf(move), dualOf(move), problem.parts);
    await tally.read();

    const { tau, kappa } = point;
    const limit = (least: number[]): number => 1 / Math.max(0, -least.reduce((a, b) => Math.min(a, b)));
    const terms = [primalTerm() + move.tau * kappa, dualTerm() + tau * move.kappa, crossTerm() + move.tau * move.kappa];
    return {
      primalLimit: limit([...ratios.map(({ x }) => x.value()), move.tau / tau]),
      dualLimit: limit([...ratios.map(({ s }) => s.value()), this.embedded ? move.kappa / kappa : 0]),
      mu: (primal, dual) => mu + (primal * terms[0] + dual * terms[1] + primal * dual * terms[2]) / order,
    };
  }
}

/** −⟨λ, target⟩/⟨λ, λ⟩: the share of the gap that a full step removes. */
function gapShare(target: Target, { spectrum, mu, harmonicMu }: Position, order: number): number {
  if (!(target instanceof Float64Array)) {
    if (target.q === 1) return 1 - target.weight / mu;
    if (target.q === 3) return 1 - target.weight / harmonicMu / mu;
  }
  return -dot(spectrum, targetValues(target, spectrum)) / (order * mu);
}
