import { largestMagnitude } from '../../problem/coordinates.js';
import { seededRandom } from '../../random.js';
import { type Matrix, SINGLE } from '../backend.js';
import { items, type Scratch } from './host-matrix.js';

/** Below this order f32 saves nothing. */
const SINGLE_FROM = 40;
/** Below this order all the eigenvalues cost about what Lanczos does, and cannot miss one as it can. */
const LANCZOS_FROM = 80;
const LANCZOS_STEPS = 60;

export function eigen(scratch: Scratch, values: Matrix, vectors: Matrix, a: Matrix, bits: number): void {
  const n = a.rows;
  items(a).forEach((source, item) => {
    const w = items(values)[item];
    const v = items(vectors)[item];
    const largest = largestMagnitude(source);
    if (!Number.isFinite(largest)) {
      w.fill(Number.NaN);
      v.fill(Number.NaN);
    } else if (bits > SINGLE || n < SINGLE_FROM || largest === 0) {
      v.set(source);
      scratch.kernels.syev(true, n, v, w);
    } else {
      const rounded = scratch.float32('square', n * n);
      const found = scratch.float32('vector', n);
      for (let k = 0; k < n * n; k++) rounded[k] = source[k] / largest;
      scratch.kernels.syev(true, n, rounded, found);
      v.set(rounded.subarray(0, n * n));
      for (let i = 0; i < n; i++) w[i] = found[i] * largest;
    }
  });
}

export function leastEigenvalue(scratch: Scratch, a: Matrix, f: Matrix | undefined, tolerance: number): number {
  const n = a.rows;
  let least = Number.POSITIVE_INFINITY;
  items(a).forEach((source, item) => {
    const factor = f && items(f)[item];
    const value =
      n < LANCZOS_FROM ? leastBelow(scratch, n, source, factor, least) : lanczos(scratch, n, source, factor, tolerance);
    least = Math.min(least, value);
  });
  return least;
}

/** The least eigenvalue of f a fᵀ, or `bound` if a Cholesky factorization shows that it is no smaller. */
function leastBelow(scratch: Scratch, n: number, a: Float64Array, f: Float64Array | undefined, bound: number): number {
  const { kernels } = scratch;
  const work = scratch.float64('square', n * n);
  let matrix = a;
  if (f) {
    matrix = scratch.float64('congruent', n * n);
    kernels.gemm(false, false, n, n, n, 1, f, n, a, n, 0, work, n);
    kernels.gemm(false, true, n, n, n, 1, work, n, f, n, 0, matrix, n);
  }
  if (Number.isFinite(bound)) {
    for (let k = 0; k < n * n; k++) work[k] = matrix[k];
    for (let i = 0; i < n; i++) work[i * n + i] -= bound;
    if (kernels.potrf(n, work, n)) return bound;
  }
  for (let k = 0; k < n * n; k++) work[k] = matrix[k];
  if (!Number.isFinite(largestMagnitude(work.subarray(0, n * n)))) return Number.NaN;
  const values = scratch.float64('vector', n);
  kernels.syev(false, n, work, values);
  return values[0];
}

/** Lanczos with full reorthogonalization. It returns the least Ritz value, lowered by its estimated error. */
function lanczos(scratch: Scratch, n: number, a: Float64Array, f: Float64Array | undefined, tolerance: number): number {
  const { kernels } = scratch;
  const steps = Math.min(n, LANCZOS_STEPS);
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
    for (let i = 0; i < n; i++) basis[(k - 1) * n + i] = u[i] = w[i] / norm;
    if (f) kernels.trmv(true, n, f, n, u);
    kernels.symv(n, a, n, u, w);
    if (f) kernels.trmv(false, n, f, n, w);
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
  const t = scratch.float64('tridiagonal', LANCZOS_STEPS ** 2).fill(0, 0, k * k);
  const values = scratch.float64('ritz', LANCZOS_STEPS);
  for (let i = 0; i < k; i++) {
    t[i * k + i] = diagonal[i];
    if (i > 0) t[i * k + i - 1] = t[(i - 1) * k + i] = below[i - 1];
  }
  scratch.kernels.syev(true, k, t, values);
  const residual = Math.abs(below[k - 1] * t[k - 1]);
  const gap = k > 1 ? values[1] - values[0] : 0;
  // The gap between Ritz values overstates the true one, hence the margin.
  return { value: values[0], error: Math.min(residual, (30 * residual ** 2) / gap || residual) };
}
