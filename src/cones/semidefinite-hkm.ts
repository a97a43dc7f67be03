import type { Target } from '../algorithms/path.js';
import type { Backend, Cell, Matrix, MatrixMap } from '../backends/backend.js';
import type { Cone, Moments, Pair } from './cone.js';
import { blocksPart } from './layouts.js';

/**
 * Equal-sized semidefinite blocks under the scaling of Helmberg, Kojima and Monteiro: H U = sym(X U S⁻¹).
 * It needs products and Cholesky factors alone, and keeps S sparse. It has no spectrum, but Σλ² = ⟨X, S⟩,
 * Σλ⁻² = ⟨X⁻¹, S⁻¹⟩, and λ⁻¹ and λ⁻³ map back to S⁻¹ and S⁻¹X⁻¹S⁻¹.
 */
export class HkmCones implements Cone {
  readonly degree: number;
  readonly vector;
  readonly extract;
  readonly insert;
  /** The inverses of the Cholesky factors of X and S. */
  private readonly whitening: Pair;
  private readonly inverseS: Matrix;
  private readonly work: Matrix;
  private readonly secondOrder: Matrix;
  private cubic?: Matrix;
  private readonly scalars: Matrix;
  private x: Matrix;
  /** A u for the matrices u that every direction from a point needs, and those of them that are up to date. */
  private readonly images = new Map<Matrix, Matrix>();
  private readonly mapped = new Set<Matrix>();
  /** R = weight × barrier − X − sym(secondOrderᵀ S⁻¹). */
  private aimed: { weight: number; barrier: Matrix; corrected: boolean };

  constructor(
    private readonly backend: Backend,
    readonly map: MatrixMap,
    order: number,
    firstColumns: readonly number[],
  ) {
    ({
      vector: this.vector,
      extract: this.extract,
      insert: this.insert,
    } = blocksPart(backend, map, order, firstColumns));
    this.degree = order * firstColumns.length;
    this.whitening = { x: this.vector(), s: this.vector() };
    this.inverseS = this.vector();
    this.x = this.work = this.vector();
    this.secondOrder = this.vector();
    this.scalars = backend.allocate(4);
    this.aimed = { weight: 0, barrier: this.inverseS, corrected: false };
  }

  scale({ x, s }: Pair): Matrix[] {
    const { backend, whitening, inverseS, work, scalars } = this;
    const cell = (index: number): Cell => ({ matrix: scalars, index });
    this.x = x;
    this.mapped.clear();
    backend.cholesky(whitening.x, x, cell(0));
    backend.cholesky(whitening.s, s, cell(1));
    backend.invertLower(whitening.x, whitening.x);
    backend.invertLower(whitening.s, whitening.s);
    this.invert(work, whitening.x);
    this.invert(inverseS, whitening.s);
    backend.dot(cell(2), x, s);
    backend.dot(cell(3), work, inverseS);
    return [scalars];
  }

  moments([[xFailed, sFailed, squares, inverseSquares]]: Float64Array[]): Moments | undefined {
    if (xFailed || sFailed || !(squares > 0)) return undefined;
    // Rounding can spoil the second sum, which by Cauchy-Schwarz is at least this.
    return { squares, inverseSquares: Math.max(Math.abs(inverseSquares), this.degree ** 2 / squares) };
  }

  hessian(): ReturnType<Cone['hessian']> {
    return { kind: 'semidefinite', matrices: [this.x, this.inverseS] };
  }

  addSchur(schur: Matrix, bits: number): void {
    this.map.addGram(schur, this.x, this.inverseS, bits);
  }

  applyHessian(out: Matrix, u: Matrix): void {
    const { backend, work } = this;
    backend.multiply(work, u, this.x, { sparseA: true });
    backend.multiply(out, work, this.inverseS, { transposeA: true });
    backend.symmetrize(out, 1, out);
  }

  aim(target: Target, correcting?: Pair): void {
    if (target instanceof Float64Array || (target.q !== 1 && target.q !== 3)) {
      throw new RangeError('HKM scaling offers only the barrier degrees 1 and 3');
    }
    const barrier = target.q === 1 ? this.inverseS : this.cubicBarrier();
    this.aimed = { weight: target.weight, barrier, corrected: correcting !== undefined };
    if (correcting) this.backend.multiply(this.secondOrder, correcting.s, correcting.x, { sparseA: true });
  }

  respond({ x: dx, s: ds }: Pair): void {
    const { backend } = this;
    backend.combine(dx, -1, this.x, this.aimed.weight, this.aimed.barrier);
    backend.multiply(dx, this.load(ds), this.inverseS, { transposeA: true, alpha: -1, beta: 1 });
    backend.symmetrize(dx, 1, dx);
  }

  subtractResponse(out: Matrix, { s: ds }: Pair, still: boolean): void {
    const { weight, barrier, corrected } = this.aimed;
    this.backend.combine(out, 1, out, 1, this.image(this.x, out.rows));
    if (weight !== 0) this.backend.combine(out, 1, out, -weight, this.image(barrier, out.rows));
    if (!still || corrected) this.map.applyProduct(out, 1, still ? this.secondOrder : this.load(ds), this.inverseS);
  }

  measure(direction: Pair, out: { x: Cell; s: Cell }, { tolerance }: { tolerance: number }): void {
    this.backend.leastEigenvalue(out.x, direction.x, this.whitening.x, tolerance);
    this.backend.leastEigenvalue(out.s, direction.s, this.whitening.s, tolerance);
  }

  /** Δs X, plus the second-order term: the transpose of what multiplies S⁻¹ in Δx. */
  private load(ds: Matrix): Matrix {
    const { backend, work } = this;
    if (this.aimed.corrected) backend.combine(work, 1, this.secondOrder);
    backend.multiply(work, ds, this.x, { sparseA: true, beta: this.aimed.corrected ? 1 : 0 });
    return work;
  }

  private image(u: Matrix, rows: number): Matrix {
    const image = this.images.get(u) ?? this.backend.allocate(rows);
    if (!this.mapped.has(u)) {
      this.backend.fill(image, 0);
      this.map.apply(image, 1, u);
    }
    this.images.set(u, image);
    this.mapped.add(u);
    return image;
  }

  private invert(out: Matrix, inverseFactor: Matrix): void {
    this.backend.multiply(out, inverseFactor, inverseFactor, { transposeA: true, symmetric: true, lower: 'both' });
  }

  private cubicBarrier(): Matrix {
    const { backend, work } = this;
    this.cubic ??= this.vector();
    backend.multiply(work, this.whitening.x, this.inverseS, { lower: 'a' });
    backend.multiply(this.cubic, work, work, { transposeA: true, symmetric: true });
    return this.cubic;
  }
}
