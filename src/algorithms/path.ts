/**
 * What an algorithm sees of a problem: the eigenvalues λ of the scaled point, and directions from it.
 * λᵢ² stands for the paper's xᵢsᵢ on every cone, and v = λ/√μ. Algorithms know no cone and no back end.
 */

/** A point strictly inside the cones. */
export interface Position {
  /** λ, in no set order. It is empty under HKM scaling, which only `dynamic` uses. */
  readonly spectrum: Float64Array;
  /** μ_g, the mean of λ². */
  readonly mu: number;
  /** μ₃ʰ, the harmonic mean of λ². */
  readonly harmonicMu: number;
}

/** The right-hand side of Δx̃ + Δs̃ = target, in the scaled space where x̃ = s̃ = λ. So −ψ′(v) becomes −√μ ψ′(λ/√μ). */
export type Target =
  /** One value for each entry of the present spectrum. */
  | Float64Array
  /** weight λ^(−q) − λ, the direction of Γ₁,q. HKM scaling offers q = 1 and q = 3. */
  | { readonly q: number; readonly weight: number };

export interface DirectionOptions {
  /** Subtract the second-order term of this earlier direction from the same point. */
  readonly correcting?: Direction;
  /** Only a guide for another direction, never stepped along, so a rough solve will do. */
  readonly rough?: boolean;
  /** One of several to choose from. It may be rough until `settle`, which must come before a step along it. */
  readonly tentative?: boolean;
  /** A hint that this many more may be asked for, with the same target and each correcting the one before. */
  readonly ahead?: number;
}

/** A path keeps its last three directions; an older one is overwritten. All end with the next `advance`. */
export interface Direction {
  /** Estimates, within about 1%, of the steps at which x and s reach the boundary. They may be infinite. */
  readonly primalLimit: number;
  readonly dualLimit: number;
  /** μ_g after these steps. Only a rough direction, which allows no trial, tells it. */
  readonly mu?: (primalStep: number, dualStep: number) => number;
}

export interface Path {
  /** n, the number of eigenvalues. The self-dual embedding adds one. */
  readonly order: number;
  /**
   * True on the embedding and from a strictly feasible start: Δx̃ and Δs̃ are orthogonal, as in the paper's feasible
   * methods. Otherwise steps of α shrink the residuals by the factor 1 − α.
   */
  readonly feasible: boolean;
  /** Whether x and s may take steps of different lengths. On the embedding they may not. */
  readonly separateSteps: boolean;
  /** How many directions an iteration can afford after its predictor and corrector. */
  readonly corrections: number;
  readonly position: Position;
  /** ‖Ax − b‖ and ‖Aᵀy + s − c‖ as shares of their values at the start, in exact arithmetic. */
  readonly infeasibility: { readonly primal: number; readonly dual: number };

  /** Solves the Newton system. The first call at each point factors it, which counts as an iteration. */
  direction(target: Target, options?: DirectionOptions): Promise<Direction>;
  /** The accurate form of a tentative direction, which it replaces. */
  settle(direction: Direction): Promise<Direction>;
  /** Where a step would lead, or undefined outside the cones. It costs one scaling, which `advance` reuses. */
  trial(direction: Direction, primalStep: number, dualStep?: number): Promise<Position | undefined>;
  /** Takes the step. Throws `Stalled` if it leaves the cones. */
  advance(direction: Direction, primalStep: number, dualStep?: number): Promise<void>;
}

/** No further step can be made. The solver catches this, and goes on by other means or returns its best point. */
export class Stalled extends Error {}

/** A `catch` handler that passes on every other error. */
export function unlessStalled(error: unknown): undefined {
  if (!(error instanceof Stalled)) throw error;
}

/** What an algorithm yields after each `advance`. */
export interface Step {
  readonly primalStep: number;
  readonly dualStep: number;
  /** The barrier degree of the direction. */
  readonly q: number;
  /** The algorithm's own proximity at the new point. */
  readonly proximity: number;
}

/** An algorithm yields steps for as long as it is asked: the loop around it decides when to stop. */
export type Steps = AsyncGenerator<Step, void>;

/** An algorithm with its parameters settled. */
export interface Method {
  /** Needs a feasible path: the embedding, which starts at λ = 1, or the user's strictly feasible point. */
  readonly needsFeasibleStart: boolean;
  /** The default for `maxIterations`. */
  readonly iterationLimit: number;
  /** How many inexact iterations may pass with no gain. Only a method whose every step should gain has a limit. */
  readonly patience?: number;
  steps(path: Path): Steps;
  /** The paper's bound on the iterations that take μ_g from `start` down to `mu`, where it gives one. */
  iterationBound?(start: Position, mu: number): number | undefined;
}
