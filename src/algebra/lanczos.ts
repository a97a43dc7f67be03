import { seededRandom } from '../random.js';
import type { Scratch } from './scratch.js';

/** image = a symmetric matrix times u, which it may overwrite. */
export type Operator = (u: Float64Array, image: Float64Array) => void;

const MOST_STEPS = 60;

/** Lanczos with full reorthogonalization. It returns the least Ritz value, lowered by its estimated error. */
export function lanczos(scratch: Scratch, n: number, operator: Operator, tolerance: number): number {
  const { kernels } = scratch;
  const steps = Math.min(n, MOST_STEPS);
  // The error at the edge of a spectrum falls as 1/k², and an earlier lull proves nothing.
  const fewest = 0.63 / Math.sqrt(tolerance);
  const basis = scratch.float64('basis', steps * n);
  const u = scratch.float64('vector', n);
  const w = scratch.float64('image', n);
  const overlaps = scratch.float64('overlaps', steps);
  const diagonal: number[] = [];
  const below: number[] = [];
  const random = seededRandom(n);
  for (let i = 0; i < n; i++) w[i] = random() - 0.5;
  let norm = Math.sqrt(kernels.dot(n, w, w));
  let previous = Number.POSITIVE_INFINITY;

  for (let k = 1; ; k++) {
    kernels.passes.scale(n, u, 1 / norm, w);
    kernels.passes.scale(n, basis.subarray((k - 1) * n), 1, u);
    operator(u, w);
    let entry = 0;
    for (let pass = 0; pass < 2; pass++) {
      kernels.gemv(false, k, n, 1, basis, n, w, 0, overlaps);
      kernels.gemv(true, k, n, -1, basis, n, overlaps, 1, w);
      entry += overlaps[k - 1];
    }
    norm = Math.sqrt(kernels.dot(n, w, w));
    if (!Number.isFinite(norm)) return Number.NaN;
    diagonal.push(entry);
    below.push(norm);

    const last = k === steps || norm <= 1e-10 * Math.max(1, Math.abs(entry));
    if (!last && (k < fewest || k % 2)) continue;
    const { value, error } = leastRitzValue(scratch, diagonal, below);
    const allowed = tolerance * Math.max(1, Math.abs(value));
    if (last || (error <= allowed && previous - value <= allowed)) return value - Math.min(error, allowed) / 2;
    previous = value;
  }
}

function leastRitzValue(scratch: Scratch, diagonal: number[], below: number[]): { value: number; error: number } {
  const k = diagonal.length;
  const t = scratch.float64('tridiagonal', MOST_STEPS ** 2).fill(0, 0, k * k);
  const values = scratch.float64('ritz', MOST_STEPS);
  for (let i = 0; i < k; i++) {
    t[i * k + i] = diagonal[i];
    if (i > 0) t[i * k + i - 1] = t[(i - 1) * k + i] = below[i - 1];
  }
  scratch.kernels.syev(false, k, t, values);
  const residual = below[k - 1] * lastEntry(diagonal, below, values[0]);
  const gap = k > 1 ? values[1] - values[0] : 0;
  // The gap between Ritz values overstates the true one, hence the margin.
  return { value: values[0], error: Math.min(residual, (30 * residual ** 2) / gap || residual) };
}

/** The size of the last entry of a tridiagonal matrix's unit eigenvector. The recurrence runs up, the way it grows. */
function lastEntry(diagonal: number[], below: number[], value: number): number {
  let entry = 1;
  let next = 0;
  let squares = 1;
  for (let i = diagonal.length - 1; i > 0 && squares < 1e40; i--) {
    const previous = ((value - diagonal[i]) * entry - below[i] * next) / below[i - 1];
    next = entry;
    entry = previous;
    squares += entry * entry;
  }
  return 1 / Math.sqrt(squares);
}
