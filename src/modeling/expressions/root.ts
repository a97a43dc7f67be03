import { gramFactor, type SparseVector } from '../../algebra/gram-factor.js';
import { InputError } from '../../errors.js';
import { PARAMETER, untilChange } from '../affine/affine.js';
import { gridsOf, type Parts, realEmbedding } from '../affine/complex.js';
import { mergedNumbers } from '../affine/data.js';
import type { Grid } from '../affine/grid.js';
import { requireHermitian } from '../affine/symmetry.js';

/** What the factor may miss of an entry, relative to its row's and column's diagonal: the default tolerance. */
const DEFECT = 1e-7;

function factor(matrix: Parts): Grid {
  requireHermitian(matrix, 'the matrix of quadForm');
  const grid = realEmbedding(matrix);
  const [n] = grid.shape;
  const rows = Array.from({ length: n }, (): SparseVector => ({ indices: [], values: [] }));
  const scales = new Float64Array(n);
  for (let k = 0; k < grid.count; k++) {
    const [i, j] = [Math.floor(grid.placeOf(k) / n), grid.placeOf(k) % n];
    const value = grid.numbers?.[k] ?? grid.stored(k).evaluate();
    if (value === 0) continue;
    rows[i].indices.push(j);
    rows[i].values.push(value);
    if (i === j) scales[i] = Math.abs(value);
  }
  const { vectors, defect } = gramFactor(rows, scales);
  if (!(defect <= DEFECT)) {
    throw new InputError(
      'the matrix of quadForm has a negative eigenvalue, so the form is not convex. ' +
        'If that comes from rounded data, add a small multiple of the identity',
    );
  }
  const places = vectors.flatMap(({ indices }, k) => indices.map((j) => k * n + j));
  const values = vectors.flatMap(({ values }) => values);
  return mergedNumbers([Math.max(vectors.length, 1), n], values, places);
}

/** A real G with GᵀG equal to a semidefinite matrix, or to its real embedding. It follows the matrix's parameters. */
export function rootOf(matrix: Parts): () => Grid {
  const root = untilChange(() => factor(matrix));
  const first = root();
  return gridsOf(matrix).some((grid) => grid.holds(PARAMETER)) ? root : () => first;
}
