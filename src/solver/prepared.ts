import type { DenseKernels } from '../algebra/dense-kernels.js';
import { addTransposedProduct } from '../algebra/sparse.js';
import { scaled } from '../algebra/vectors.js';
import type { Problem, Solution } from '../problem/problem.js';
import { pad } from '../restate/padding.js';
import { Equilibrated } from '../restate/scaling.js';
import type { Point, Reduction, StandardForm } from '../restate/standard-form.js';
import { standardize } from '../restate/standardize.js';
import { type Errors, type Side, Verifier, worstError } from '../verify/verifier.js';

/** A point of the problem's own standard form, judged on the host. */
export interface Judged extends Errors {
  readonly point: Point;
  readonly error: number;
}

export interface Certificate {
  readonly status: 'primal_infeasible' | 'dual_infeasible';
  readonly ray: Point;
  readonly error: number;
}

export type Presolver = (form: StandardForm, kernels: DenseKernels) => Reduction & { summary: string };

export const other = (side: Side): Side => (side === 'primal' ? 'dual' : 'primal');

/** The way from a user's problem to the form that is iterated on, and back. */
export class Prepared {
  readonly standard: ReturnType<typeof standardize>;
  readonly form: StandardForm;
  readonly equilibrated: Equilibrated;
  readonly summary: string;
  readonly verifier: Verifier;
  /** Whether the iterated form's primal is the standard form's dual. */
  private readonly dualized: boolean;
  private readonly reductions: Reduction[];

  constructor(problem: Problem, kernels: DenseKernels, presolve?: Presolver) {
    this.standard = standardize(problem);
    const presolved = presolve?.(this.standard.form, kernels);
    const padded = pad(presolved?.form ?? this.standard.form);
    this.reductions = presolved ? [padded, presolved] : [padded];
    this.form = padded.form;
    this.equilibrated = new Equilibrated(this.form);
    this.summary = presolved?.summary ?? '';
    this.dualized = presolved?.dualized ?? false;
    this.verifier = new Verifier(this.standard.form, kernels);
  }

  /** Puts values that belong to the iterated form's primal and dual in the order of the user's. */
  asUser<T>(primal: T, dual: T): [T, T] {
    return this.dualized === this.standard.dualized ? [primal, dual] : [dual, primal];
  }

  /** The iterated form with no objective on this side: solving it only decides whether that side is feasible. */
  feasibilityForm(side: Side): Equilibrated {
    const { form } = this;
    const cleared = side === 'primal' ? { c: new Float64Array(form.c.length) } : { b: new Float64Array(form.b.length) };
    return new Equilibrated({ ...form, ...cleared, offset: 0 });
  }

  /** The user's objective for an objective of the iterated form. */
  objective(value: number): number {
    return this.standard.objective(this.dualized ? -value : value);
  }

  solution(point: Point): Solution {
    return this.standard.toSolution(this.undo(point, false), false);
  }

  judge(iterated: Point): Judged {
    const point = this.undo(iterated, false);
    const errors = this.verifier.errors(point);
    return { ...errors, point, error: worstError(errors.dimacs) };
  }

  /** Reads a point as a ray that would show this side of the iterated form infeasible, with an objective of 1. */
  certify({ x, y, s }: Point, iteratedSide: Side): Certificate {
    const zeros = (u: Float64Array): Float64Array => new Float64Array(u.length);
    const part = iteratedSide === 'primal' ? { x: zeros(x), y, s } : { x, y: zeros(y), s: zeros(s) };
    const side = this.dualized ? other(iteratedSide) : iteratedSide;
    const found = this.undo(part, true);
    const factor = 1 / (Math.abs(this.verifier.rayObjective(found, side).value) || 1);
    const ray = { x: scaled(found.x, factor), y: scaled(found.y, factor), s: scaled(found.s, factor) };
    if (side === 'primal') fitLinearSlacks(this.standard.form, ray);
    const status = (side === 'primal') === this.standard.dualized ? 'dual_infeasible' : 'primal_infeasible';
    return { status, ray, error: this.verifier.certificateError(ray, side) };
  }

  /** The rays that need no iteration: from an empty row that must not be 0, and an unused free variable with a cost. */
  evidentCertificates(): Certificate[] {
    const { A, b, c, cones } = this.form;
    const y = b.map((value, i) => (A.starts[i] === A.starts[i + 1] ? value : 0));
    const costs = c.slice(0, cones.free);
    if (cones.free > 0) for (const column of A.indices) if (column < cones.free) costs[column] = 0;
    const sides = (['primal', 'dual'] as const).filter((side) => (side === 'primal' ? y : costs).some(Boolean));
    return sides.map((side) => {
      const x = new Float64Array(c.length);
      x.set(scaled(costs, -1));
      return this.certify({ x, y, s: new Float64Array(c.length) }, side);
    });
  }

  private undo(point: Point, ray: boolean): Point {
    return this.reductions.reduce((reduced, reduction) => reduction.undo(reduced, ray), point);
  }
}

/** Gives the nonnegative variables of a ray the s that fits its y best. */
function fitLinearSlacks({ A, cones }: StandardForm, { y, s }: Point): void {
  const exact = new Float64Array(s.length);
  addTransposedProduct(exact, -1, A, y);
  for (let k = cones.free; k < cones.free + cones.nonnegative; k++) s[k] = Math.max(0, exact[k]);
}
