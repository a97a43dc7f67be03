import type { DenseKernels } from '../backends/cpu/dense-kernels.js';
import { Scratch } from '../backends/cpu/host-matrix.js';
import { dot, doubled, largestMagnitude, type Range, ranges } from './coordinates.js';
import { addProduct, addTransposedProduct, rowNorms } from './sparse.js';
import type { Point, StandardForm } from './standard-form.js';

export interface Errors {
  readonly primalObjective: number;
  readonly dualObjective: number;
  readonly dimacs: number[];
}

/** Which problem of the standard pair a ray shows to be infeasible. */
export type Side = 'primal' | 'dual';

/** A ray's objective must stand this far above the terms that cancel in it, or it may be rounding alone. */
const SIGNIFICANT = 1e-13;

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
    const weighted = doubled(cones, x);
    const primalResidual = b.slice();
    addProduct(primalResidual, -1, A, weighted);
    const primalObjective = dot(c, weighted) + offset;
    const dualObjective = dot(b, y) + offset;
    const size = 1 + Math.abs(primalObjective) + Math.abs(dualObjective);
    const dimacs = [
      Math.sqrt(dot(primalResidual, primalResidual)) / (1 + this.bSize),
      this.violation(x, 'primal') / (1 + this.bSize),
      this.dualResidual(y, s, 1) / (1 + this.cSize),
      this.violation(s, 'dual') / (1 + this.cSize),
      (primalObjective - dualObjective) / size,
      dot(weighted, s) / size,
    ];
    return { primalObjective, dualObjective, dimacs };
  }

  /** bᵀy for a ray that shows primal infeasibility, and −⟨c, x⟩ for one that shows dual infeasibility. */
  rayObjective({ x, y }: Point, side: Side): number {
    const { b, c, cones } = this.form;
    const [data, ray] = side === 'primal' ? [b, y] : [c, doubled(cones, x)];
    const value = side === 'primal' ? dot(data, ray) : -dot(data, ray);
    return value > SIGNIFICANT * dot(data.map(Math.abs), ray.map(Math.abs)) ? value : 0;
  }

  /**
   * A ray's residual per unit of its objective. A residual of r only shows that no feasible point is shorter than
   * 1/r, so it is multiplied by the size that the data suggest for one.
   */
  certificateError(ray: Point, side: Side): number {
    const { A, b, cones } = this.form;
    const objective = this.rayObjective(ray, side);
    if (objective === 0) return Number.POSITIVE_INFINITY;
    const norms = rowNorms(A);
    if (side === 'primal') {
      const size = norms.reduce((most, norm, i) => (norm > 0 ? Math.max(most, Math.abs(b[i]) / norm) : most), 1);
      return (size * Math.max(this.dualResidual(ray.y, ray.s, 0), this.violation(ray.s, 'dual'))) / objective;
    }
    const image = new Float64Array(A.rows);
    addProduct(image, 1, A, doubled(cones, ray.x));
    const weighted = image.map((value, i) => (value === 0 ? 0 : value * Math.max(1, this.cSize / norms[i])));
    return (
      Math.max(Math.sqrt(dot(weighted, weighted)), Math.max(1, this.cSize) * this.violation(ray.x, 'primal')) /
      objective
    );
  }

  /** max(0, −λmin(u)), with λmin = u₀ − ‖ū‖ in a second-order cone. The dual of a free variable must be 0. */
  violation(u: Float64Array, side: Side): number {
    let worst = 0;
    for (const { kind, first, length, size } of this.ranges) {
      const part = u.subarray(first, first + length);
      if (kind === 'free' && side === 'dual') worst = Math.max(worst, largestMagnitude(part));
      if (kind === 'nonnegative') for (let k = 0; k < length; k++) worst = Math.max(worst, -part[k]);
      if (kind === 'secondOrder') worst = Math.max(worst, Math.sqrt(dot(part.subarray(1), part.subarray(1))) - part[0]);
      if (kind === 'semidefinite') worst = Math.max(worst, this.matrixViolation(part, size));
    }
    return worst;
  }

  /** ‖Aᵀy + s − share × c‖. */
  private dualResidual(y: Float64Array, s: Float64Array, share: number): number {
    const { A, c, cones } = this.form;
    const residual = s.slice();
    addTransposedProduct(residual, 1, A, y);
    for (let k = 0; k < c.length; k++) residual[k] -= share * c[k];
    return Math.sqrt(dot(residual, doubled(cones, residual)));
  }

  private matrixViolation(packed: Float64Array, n: number): number {
    const { kernels } = this.scratch;
    const matrix = this.scratch.float64('square', n * n);
    const unpack = (): void => {
      for (let i = 0, k = 0; i < n; k += ++i) matrix.set(packed.subarray(k, k + i + 1), i * n);
    };
    unpack();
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
