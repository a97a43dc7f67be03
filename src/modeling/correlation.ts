import { packedIndex, packedLength } from '../algebra/packed.js';
import { TripletList } from '../algebra/triplet-list.js';
import { InputError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import type { Result } from '../results/result.js';
import type { SolveOptions } from '../solver/options.js';
import { solve } from '../solver/solve.js';
import { readConstant } from './affine/data.js';
import { describe, isSquare, nest } from './affine/shape.js';

/**
 * min t with ‖X − G‖ ≤ t in the Frobenius norm, for a semidefinite X with a unit diagonal. The variables are t and
 * the entries of X below its diagonal. The first block of constraints is X.
 */
export function nearestCorrelationProblem(matrix: readonly ArrayLike<number>[]): Problem {
  const target = readConstant(matrix);
  if (!isSquare(target.shape))
    throw new InputError(`a correlation matrix is square, but this is ${describe(target.shape)}`);
  const g = target.values();
  const [n] = target.shape;
  const unknowns = packedLength(n - 1) + 1;
  const cone = packedLength(n);
  const A = new TripletList();
  const b = new Float64Array(cone + unknowns + 1);
  // No X changes the distance along the diagonal, or to the skew part of G.
  let fixedSquares = 0;
  A.add(cone, 0, 1);
  for (let i = 0, k = 1; i < n; i++) {
    b[packedIndex(i, i)] = 1;
    fixedSquares += (g[i * n + i] - 1) ** 2;
    for (let j = 0; j < i; j++, k++) {
      A.add(packedIndex(i, j), k, 1);
      A.add(cone + k, k, Math.SQRT2);
      b[cone + k] = -(g[i * n + j] + g[j * n + i]) / Math.SQRT2;
      fixedSquares += (g[i * n + j] - g[j * n + i]) ** 2 / 2;
    }
  }
  b[cone + unknowns] = Math.sqrt(fixedSquares);
  return {
    sense: 'min',
    variables: [{ kind: 'free', size: unknowns }],
    constraints: [
      { kind: 'semidefinite', size: n, name: 'X' },
      { kind: 'second-order', size: unknowns + 1, name: 'distance' },
    ],
    c: new Float64Array(unknowns).fill(1, 0, 1),
    constant: 0,
    A: A.triplets(),
    b,
  };
}

/** The correlation matrix that is nearest in the Frobenius norm, and its distance. */
export async function nearestCorrelation(
  matrix: readonly ArrayLike<number>[],
  options?: SolveOptions,
): Promise<{ matrix: number[][]; distance: number; result: Result }> {
  const result = await solve(nearestCorrelationProblem(matrix), options);
  const { size: n, value } = result.solution.constraints[0];
  // Scaling keeps the matrix semidefinite and makes its diagonal exact.
  const root = (i: number): number => Math.sqrt(value[i * n + i]);
  const unit = value.map((entry, k) => (k % (n + 1) === 0 ? 1 : entry / (root(Math.floor(k / n)) * root(k % n))));
  const squares = unit.reduce((total, entry, k) => total + (entry - matrix[Math.floor(k / n)][k % n]) ** 2, 0);
  return { matrix: nest([n, n], unit) as number[][], distance: Math.sqrt(squares), result };
}
