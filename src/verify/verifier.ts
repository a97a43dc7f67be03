import type { DenseKernels } from '../algebra/dense-kernels.js';
import { Scratch } from '../algebra/scratch.js';
import { addProduct, addTransposedProduct } from '../algebra/sparse.js';
import { dot, largestMagnitude, norm } from '../algebra/vectors.js';
import { doubled, type Range, ranges, squaredNorm } from '../restate/coordinates.js';
import type { Point, StandardForm } from '../restate/standard-form.js';

export interface Errors {
  readonly primalObjective: number;
  readonly dualObjective: number;
  readonly dimacs: number[];
}

/** Which problem of the standard pair a ray shows to be infeasible. */
export type Side = 'primal' | 'dual';

/** A ray's objective must stand this far above the terms that cancel in it, or it may be rounding alone. */
const SIGNIFICANT = 1e-13;
const LEAST_PIVOT = 1e-300;

/** Judges points in f64 on the host, from the problem's own data and nothing else. */
export class Verifier {
  private scratch: Scratch;
  private readonly ranges: Range[];
  private readonly bSize: number;
  private readonly cSize: number;

  constructor(
    private readonly form: StandardForm,
    kernels: DenseKernels,
  ) {
    this.scratch = new Scratch(kernels);
    this.ranges = ranges(form.cones);
    this.bSize = largestMagnitude(form.b);
    this.cSize = largestMagnitude(form.c);
  }

  /** Forgets its work arrays, for when the kernels have freed them. */
  release(): void {
    this.scratch = new Scratch(this.scratch.kernels);
  }

  errors({ x, y, s }: Point): Errors {
    const { A, b, c, cones, offset } = this.form;
    const weighted = doubled(cones, x, this.zeros());
    const primalResidual = b.slice();
    addProduct(primalResidual, -1, A, weighted);
    const primalObjective = dot(c, weighted) + offset;
    const dualObjective = dot(b, y) + offset;
    const size = 1 + Math.abs(primalObjective) + Math.abs(dualObjective);
    const complementarity = dot(weighted, s) / size;
    const dimacs = [
      norm(primalResidual) / (1 + this.bSize),
      this.violation(x, 'primal') / (1 + this.bSize),
      this.dualResidual(y, s, 1) / (1 + this.cSize),
      this.violation(s, 'dual') / (1 + this.cSize),
      (primalObjective - dualObjective) / size,
      complementarity,
    ];
    return { primalObjective, dualObjective, dimacs };
  }

  /** bᵀy for a ray that shows primal infeasibility, −⟨c, x⟩ for a dual one, and the sum of its terms' magnitudes. */
  rayObjective({ x, y }: Point, side: Side): { value: number; terms: number } {
    const { b, c, cones } = this.form;
    const [data, ray] = side === 'primal' ? [b, y] : [c, doubled(cones, x)];
    return { value: (side === 'primal' ? 1 : -1) * dot(data, ray), terms: dot(data.map(Math.abs), ray.map(Math.abs)) };
  }

  /**
   * A ray's residual per unit of its objective. That alone is small whenever the solution is large, so the error is
   * never less than the same ratio with each of the two taken relative to the terms that cancel in it.
   */
  certificateError(ray: Point, side: Side): number {
    const { A, cones } = this.form;
    const { value, terms } = this.rayObjective(ray, side);
    if (!(value > SIGNIFICANT * terms)) return Number.POSITIVE_INFINITY;
    const magnitudes = { ...A, values: A.values.map(Math.abs) };
    const sizes = new Float64Array(side === 'primal' ? A.columns : A.rows);
    let residual: number;
    if (side === 'primal') {
      addTransposedProduct(sizes, 1, magnitudes, ray.y.map(Math.abs));
      residual = Math.max(this.dualResidual(ray.y, ray.s, 0), this.violation(ray.s, 'dual'));
    } else {
      const x = doubled(cones, ray.x);
      const image = new Float64Array(A.rows);
      addProduct(image, 1, A, x);
      addProduct(sizes, 1, magnitudes, x.map(Math.abs));
      residual = Math.max(norm(image), this.violation(ray.x, 'primal'));
    }
    return residual === 0 ? 0 : (residual / value) * Math.max(1, terms / (norm(sizes) || terms));
  }

  /** max(0, −λmin(u)), with λmin = u₀ − ‖ū‖ in a second-order cone. The dual of a free variable must be 0. */
  violation(u: Float64Array, side: Side): number {
    let worst = 0;
    for (const { kind, first, length, size } of this.ranges) {
      const part = u.subarray(first, first + length);
      if (kind === 'free' && side === 'dual') worst = Math.max(worst, largestMagnitude(part));
      if (kind === 'nonnegative') for (let k = 0; k < length; k++) worst = Math.max(worst, -part[k]);
      if (kind === 'secondOrder') worst = Math.max(worst, norm(part.subarray(1)) - part[0]);
      if (kind === 'semidefinite') worst = Math.max(worst, this.matrixViolation(part, size));
    }
    return worst;
  }

  /** ‖Aᵀy + s − share × c‖. */
  private dualResidual(y: Float64Array, s: Float64Array, share: number): number {
    const { A, c, cones } = this.form;
    const residual = this.zeros();
    residual.set(s);
    addTransposedProduct(residual, 1, A, y);
    for (let k = 0; k < c.length; k++) residual[k] -= share * c[k];
    return Math.sqrt(squaredNorm(cones, residual));
  }

  /** A whole vector in the one work array, which is also large enough for any block in full. */
  private zeros(): Float64Array {
    const { c, cones } = this.form;
    const length = cones.semidefinite.reduce((most, n) => Math.max(most, n * n), c.length);
    return this.scratch.float64('square', length).subarray(0, c.length).fill(0);
  }

  private matrixViolation(packed: Float64Array, n: number): number {
    const { kernels } = this.scratch;
    const matrix = this.scratch.float64('square', n * n);
    const unpack = (): void => {
      for (let i = 0, k = 0; i < n; k += ++i) matrix.set(packed.subarray(k, k + i + 1), i * n);
    };
    unpack();
    // An empty row, as presolve leaves them, is no reason to find the eigenvalues.
    for (let i = 0; i < n; i++) if (matrix[i * n + i] === 0) matrix[i * n + i] = LEAST_PIVOT;
    if (kernels.potrf(n, matrix, n)) return 0;
    if (!packed.every(Number.isFinite)) return Number.NaN;
    unpack();
    const values = this.scratch.float64('vector', n);
    kernels.syev(false, n, matrix, values);
    return -values[0];
  }
}

/** The largest DIMACS error in absolute value, and infinity if one is not a number. */
export function worstError(dimacs: readonly number[]): number {
  const worst = Math.max(...dimacs.map(Math.abs));
  return Number.isNaN(worst) ? Number.POSITIVE_INFINITY : worst;
}

/** The error of an answer: its certificate's if it has one, and otherwise the worst of the six. */
export const answerError = (answer: { certificateError?: number; dimacs: readonly number[] }): number =>
  answer.certificateError ?? worstError(answer.dimacs);
