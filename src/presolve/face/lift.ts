/** The way back from a face, on the packed coordinates of its block. */
import type { DenseKernels } from '../../algebra/dense-kernels.js';
import { packedIndex } from '../../algebra/packed.js';
import { dot, largestMagnitude } from '../../algebra/vectors.js';
import type { Face } from './find.js';

/** Where the search for the balance between a negative eigenvalue and rounding begins, relative to the data. */
const FIRST_SHIFT = 1e-8;
const MAX_TRIALS = 8;
/** The root mean square of a double's relative rounding error. */
const TYPICAL_ROUNDING = 0.2 * Number.EPSILON;

/** X = V Z Vᵀ. Z is in place, with zeros at the pivot. */
export function liftPrimal(x: Float64Array, { pivots: [p], v }: Face): void {
  if (!v) return;
  const border = v.map((_, j) => -v.reduce((sum, value, i) => sum + value * x[packedIndex(i, j)], 0));
  for (let j = 0; j < v.length; j++) x[packedIndex(p, j)] = border[j];
  x[packedIndex(p, p)] = -dot(border, v);
}

/**
 * Completes the reduced slack, which is in place, from the pivots' rows of `rest` = C − Aᵀy. Returns the row's
 * multiplier, which has yet to add t |M| to it. The dual optimum need not be attained: an eigenvalue of −ε costs t of
 * order 1/ε, whose rounding grows with it, so ε is chosen to make the two equal. `size` is that of the data.
 */
export function liftDual(s: Float64Array, rest: Float64Array, face: Face, size: number, kernels: DenseKernels): number {
  const { block, pivots, weights } = face;
  const v = face.v ?? new Float64Array(block.size);
  const rounding = TYPICAL_ROUNDING * largestMagnitude(Float64Array.from(weights)) * (1 + dot(v, v));
  const leastMultiple = multipleFinder(s, rest, face, kernels);
  let t = 0;
  for (let trial = 0, shift = FIRST_SHIFT * size; trial < MAX_TRIALS && size > 0; trial++) {
    const found = leastMultiple(shift);
    if (found === undefined) shift *= 10;
    else {
      t = found;
      const balanced = Math.max(Math.sqrt(shift * rounding * t), 1e-4 * shift);
      if (trial > 0 || Math.abs(Math.log2(balanced / shift)) < 1) break;
      shift = balanced;
    }
  }

  const [p] = pivots;
  const corner = rest[packedIndex(p, p)];
  const border = v.map((_, j) => rest[packedIndex(p, j)]);
  for (let i = 0, k = 0; i < v.length; i++) {
    for (let j = 0; j <= i; j++, k++) s[k] += v[i] * border[j] + v[j] * border[i] - v[i] * v[j] * corner;
  }
  for (const pivot of pivots) for (let j = 0; j < v.length; j++) s[packedIndex(pivot, j)] = rest[packedIndex(pivot, j)];
  return -Math.sign(weights[0]) * t;
}

/**
 * In the basis of V and the pivots' axes the slack is [S G; Gᵀ H + t |weights|]. For a shift ε this finds, by
 * Gershgorin's bound, a t ≥ 0 with t |weights| ⪰ Gᵀ(S + εI)⁻¹G − H, unless S + εI is not definite.
 */
function multipleFinder(
  s: Float64Array,
  rest: Float64Array,
  { block, pivots, weights, v }: Face,
  kernels: DenseKernels,
): (shift: number) => number | undefined {
  const n = block.size;
  const factor = kernels.float64(n * n);
  const g = kernels.float64(pivots.length * n);
  const rows = pivots.map((_, k) => g.subarray(k * n, (k + 1) * n));
  return (shift) => {
    for (let i = 0; i < n; i++) {
      factor.set(s.subarray(packedIndex(i, 0), packedIndex(i, i) + 1), i * n);
      factor[i * n + i] += shift;
    }
    if (!kernels.potrf(n, factor, n)) return undefined;
    pivots.forEach((p, k) => {
      for (let j = 0; j < n; j++) rows[k][j] = rest[packedIndex(p, j)] - (v ? v[j] * rest[packedIndex(p, p)] : 0);
      for (const other of pivots) rows[k][other] = 0;
      kernels.trsv(false, n, factor, n, rows[k]);
    });
    const entry = (k: number, l: number): number =>
      (dot(rows[k], rows[l]) - rest[packedIndex(pivots[k], pivots[l])]) / Math.sqrt(weights[k] * weights[l]);
    const reach = (k: number): number =>
      pivots.reduce((sum, _, l) => sum + (l === k ? entry(k, k) : Math.abs(entry(k, l))), 0);
    return pivots.reduce((most, _, k) => Math.max(most, reach(k)), 0);
  };
}
