/** The nonzero entries of a vector. */
export interface SparseVector {
  readonly indices: number[];
  readonly values: number[];
}

/** Pivots are taken in sweeps, each down to this share of the last one's least, and none below the floor. */
const SWEEP = 0.1;
const FLOOR = 1e-13;

/**
 * Vectors g with Σ g gᵀ = P, for a semidefinite P of any rank, given by its rows: Cholesky's method with diagonal
 * pivots, on the nonzeros alone. Entry (i, j) is measured against √(scales[i] scales[j]), and `defect` is the largest
 * entry that is left over. It is at rounding level if P is semidefinite.
 */
export function gramFactor(
  rows: readonly SparseVector[],
  scales: ArrayLike<number>,
): { vectors: SparseVector[]; defect: number } {
  const n = rows.length;
  const vectors: SparseVector[] = [];
  /** For each row, the vectors that have an entry in it, and that entry. */
  const uses = rows.map((): SparseVector => ({ indices: [], values: [] }));
  const diagonal = Float64Array.from(rows, ({ indices, values }, i) => values[indices.indexOf(i)] ?? 0);
  const taken = new Uint8Array(n);
  const work = new Float64Array(n);
  const seenFor = new Int32Array(n).fill(-1);

  /** Row p of what the vectors so far leave of P. */
  function remainder(p: number): SparseVector {
    const touched: number[] = [];
    const add = ({ indices, values }: SparseVector, factor: number): void => {
      for (let k = 0; k < indices.length; k++) {
        const i = indices[k];
        if (taken[i]) continue;
        if (seenFor[i] !== p) {
          seenFor[i] = p;
          work[i] = 0;
          touched.push(i);
        }
        work[i] += factor * values[k];
      }
    };
    add(rows[p], 1);
    for (const [k, vector] of uses[p].indices.entries()) add(vectors[vector], -uses[p].values[k]);
    return { indices: touched, values: touched.map((i) => work[i]) };
  }

  // Short rows first, so that a row which meets all others does not fill them in.
  const order = rows.map((_, i) => i).sort((i, j) => rows[i].indices.length - rows[j].indices.length);
  for (let least = SWEEP; least > FLOOR; least *= SWEEP) {
    for (const p of order) {
      if (taken[p] || !(diagonal[p] > least * scales[p])) continue;
      const { indices, values } = remainder(p);
      const root = Math.sqrt(diagonal[p]);
      indices.forEach((i, k) => {
        values[k] /= root;
        diagonal[i] -= values[k] ** 2;
        uses[i].indices.push(vectors.length);
        uses[i].values.push(values[k]);
      });
      vectors.push({ indices, values });
      taken[p] = 1;
    }
  }

  let defect = 0;
  for (const p of order.filter((i) => !taken[i])) {
    const { indices, values } = remainder(p);
    indices.forEach((i, k) => {
      if (values[k] !== 0) defect = Math.max(defect, Math.abs(values[k]) / Math.sqrt(scales[i] * scales[p]));
    });
  }
  return { vectors, defect };
}
