import type { Backend, Cell, Matrix, SlackAlgebra } from './backend.js';
import { type Inversion, inverseFactors } from './inverse-factors.js';
import { type Congruence, leastEigenvalues } from './least-eigenvalues.js';

/** out = fᵀf, the inverse of the matrix whose Cholesky factor has the inverse f. */
function invertFrom(backend: Backend, out: Matrix, f: Matrix): void {
  backend.multiply(out, f, f, { transposeA: true, symmetric: true, lower: 'both' });
}

/** A batch of slacks held as full matrices, on any back end. */
export class DenseSlack implements SlackAlgebra {
  /** The inverse of the Cholesky factor of S. */
  private readonly whitening: Matrix;
  private inverse: Matrix;

  constructor(
    private readonly backend: Backend,
    layout: { vector(): Matrix },
  ) {
    this.inverse = this.whitening = layout.vector();
  }

  dot(out: Cell, x: Matrix, s: Matrix): void {
    this.backend.dot(out, x, s);
  }

  multiply(out: Matrix, s: Matrix, b: Matrix, beta: number): void {
    this.backend.multiply(out, s, b, { sparseA: true, beta });
  }

  /** Matrices of the same shape may be factored `beside` s. */
  invert(inverse: Matrix, s: Matrix, failed: Cell, beside: readonly Inversion[] = []): void {
    const { backend, whitening } = this;
    inverseFactors(backend, [...beside, { out: whitening, a: s, failed }]);
    invertFrom(backend, inverse, whitening);
    this.inverse = inverse;
  }

  solve(out: Matrix, alpha: number, b: Matrix, beta: number): void {
    this.backend.multiply(out, this.inverse, b, { alpha, beta });
  }

  inverseTrace(out: Cell, f: Matrix, work: Matrix): void {
    invertFrom(this.backend, work, f);
    this.backend.dot(out, work, this.inverse);
  }

  /** Matrices of the same shape may be measured `beside` d. */
  leastRatio(out: Cell, d: Matrix, tolerance: number, beside: readonly Congruence[] = []): void {
    leastEigenvalues(this.backend, [...beside, { out, a: d, f: this.whitening }], tolerance);
  }
}
