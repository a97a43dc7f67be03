import { packedLength, packedRow } from '../../algebra/packed.js';
import { InputError } from '../../errors.js';
import { Affine, type Variable } from './affine.js';
import { scatter } from './arrange.js';
import type { Parts } from './complex.js';
import { Grid } from './grid.js';
import { BYTES_PER_PART, requireRoom } from './shape.js';

/** A weight this small beside the largest comes from rounding, as the skew part of Aᵀ P A does. */
const ROUNDING = 1e-12;

/**
 * A test for sums that are zero but for rounding in these grids. A variable's weights are judged beside its own, so
 * that a large constant cannot hide them.
 */
export function negligibleBeside(...grids: Grid[]): (sum: Affine) => boolean {
  let largest: Map<Variable | undefined, number> | undefined;
  return (sum) => {
    const { parts, weights } = sum.flatten();
    return parts.every(({ variable }, k) => {
      largest ??= largestWeights(grids);
      return Math.abs(weights[k]) <= ROUNDING * (largest.get(variable) ?? 0);
    });
  };
}

/** Of each variable, and under `undefined` of all. */
function largestWeights(grids: readonly Grid[]): Map<Variable | undefined, number> {
  const largest = new Map<Variable | undefined, number>();
  const raise = (key: Variable | undefined, size: number): void => {
    if (size > (largest.get(key) ?? 0)) largest.set(key, size);
  };
  for (const grid of grids) {
    grid.visit((entry) => {
      const { parts, weights } = entry.flatten();
      parts.forEach(({ variable }, k) => {
        raise(variable, Math.abs(weights[k]));
        raise(undefined, Math.abs(weights[k]));
      });
    });
  }
  return largest;
}

/** An entry on or below the diagonal of a square grid that is not `sign` times its mirror image. */
export function findAsymmetry(
  grid: Grid,
  sign: 1 | -1,
  negligible: (sum: Affine) => boolean,
): [row: number, column: number] | undefined {
  const [n] = grid.shape;
  requireRoom(BYTES_PER_PART * grid.count, grid.shape);
  for (let k = 0; k < grid.count; k++) {
    const [i, j] = [Math.floor(grid.placeOf(k) / n), grid.placeOf(k) % n];
    if (i < j && grid.find(j * n + i) >= 0) continue;
    const pair = [grid.stored(k), grid.at(j * n + i)];
    if (sign === 1 && pair[0] === pair[1]) continue;
    if (!negligible(new Affine(pair, [1, -sign]))) return i < j ? [j, i] : [i, j];
  }
  return undefined;
}

/** Throws unless a square matrix equals its conjugate transpose. */
export function requireHermitian({ re, im }: Parts, subject: string): void {
  const negligible = negligibleBeside(re, ...(im ? [im] : []));
  const asymmetry = findAsymmetry(re, 1, negligible) ?? (im && findAsymmetry(im, -1, negligible));
  if (!asymmetry) return;
  const [i, j] = asymmetry;
  const fault =
    i === j
      ? `entry (${i}, ${i}) is not real`
      : `entries (${i}, ${j}) and (${j}, ${i}) ${im ? 'are not conjugate' : 'differ'}`;
  throw new InputError(`${subject} must be ${im ? 'Hermitian' : 'symmetric'}, but ${fault}`);
}

/** The entries on and below the diagonal, row by row. */
export function lowerTriangle(grid: Grid): Grid {
  const [n] = grid.shape;
  const shape = [packedLength(n)];
  if (grid.places) return scatter(grid, shape, (i, j) => (j <= i ? packedLength(i) + j : undefined));
  return new Grid(shape, (k) => {
    const i = packedRow(k);
    return grid.stored(i * n + k - packedLength(i));
  });
}
