import type { Backend } from '../backends/backend.js';
import type { Reduced } from './system.js';
import type { Tally } from './tally.js';

export interface KrylovProblem {
  vector(): Reduced;
  /** vector becomes roughly K⁻¹ vector. */
  precondition(vector: Reduced): void;
  /** out = K vector, accurately. */
  apply(out: Reduced, vector: Reduced): void;
}

export interface KrylovOutcome {
  /** Applications of K. */
  readonly steps: number;
  readonly residual: number;
  /** Set when the solution is this multiple of the only vector that K was applied to. */
  readonly multiple?: number;
}

/** The generalized conjugate residual method. It minimizes ‖rhs − K solution‖, and waits once per step. */
export class ConjugateResiduals {
  private readonly pool: { z: Reduced; image: Reduced }[] = [];

  constructor(
    private readonly backend: Backend,
    private readonly tally: Tally,
    private readonly problem: KrylovProblem,
  ) {}

  /** `residual` holds the right-hand side, and is overwritten. */
  async solve(solution: Reduced, residual: Reduced, goal: number, limit: number): Promise<KrylovOutcome> {
    const { backend, tally, problem, pool } = this;
    const squares: number[] = [];
    const history: number[] = [];
    let multiple = 0;
    for (const part of solution) backend.fill(part, 0);
    for (let k = 0; ; k++) {
      pool[k] ??= { z: problem.vector(), image: problem.vector() };
      const { z, image } = pool[k];
      for (const [i, part] of z.entries()) backend.combine(part, 1, residual[i]);
      problem.precondition(z);
      problem.apply(image, z);
      const overlaps = squares.map((_, i) => tally.dot(pool[i].image, image));
      const [before, gain, length] = [
        tally.dot(residual, residual),
        tally.dot(residual, image),
        tally.dot(image, image),
      ];
      await tally.read();

      const square = overlaps.reduce((rest, overlap, i) => rest - overlap() ** 2 / squares[i], length());
      // An image that lies in the span of the earlier ones, to rounding, has nothing to add.
      if (!(square > 1e-12 * length()))
        return { steps: k + 1, residual: Math.sqrt(before()), multiple: k === 0 ? 0 : undefined };
      overlaps.forEach((overlap, i) => {
        this.add(z, -overlap() / squares[i], pool[i].z);
        this.add(image, -overlap() / squares[i], pool[i].image);
      });
      squares.push(square);
      multiple = gain() / square;
      this.add(solution, multiple, z);
      this.add(residual, -multiple, image);

      // The difference cannot resolve a fall of more than half the digits.
      const left = Math.sqrt(Math.max(before() - multiple * gain(), 1e-15 * before()));
      history.push(Math.sqrt(before()));
      const stagnant = k >= 3 && left > 0.8 * history[k - 3];
      if (left <= goal || k + 1 >= limit || stagnant)
        return { steps: k + 1, residual: left, multiple: k === 0 ? multiple : undefined };
    }
  }

  private add(out: Reduced, factor: number, vector: Reduced): void {
    for (const [i, part] of out.entries()) this.backend.combine(part, 1, part, factor, vector[i]);
  }
}
