import { lanczos, type Operator } from '../../algebra/lanczos.js';
import type { Scratch } from '../../algebra/scratch.js';
import { largestMagnitude } from '../../algebra/vectors.js';
import { type Matrix, SINGLE } from '../backend.js';
import { items } from './host-matrix.js';

/** Below this order f32 saves nothing. */
const SINGLE_FROM = 40;
/** Below this order all the eigenvalues cost about what Lanczos does, and cannot miss one as it can. */
const LANCZOS_FROM = 80;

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
      n < LANCZOS_FROM
        ? leastBelow(scratch, n, source, factor, least)
        : lanczos(scratch, n, congruence(scratch, n, source, factor), tolerance);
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
    kernels.passes.scale(n * n, work, 1, matrix);
    for (let i = 0; i < n; i++) work[i * n + i] -= bound;
    if (kernels.potrf(n, work, n)) return bound;
  }
  kernels.passes.scale(n * n, work, 1, matrix);
  if (!Number.isFinite(largestMagnitude(work.subarray(0, n * n)))) return Number.NaN;
  const values = scratch.float64('vector', n);
  kernels.syev(false, n, work, values);
  return values[0];
}

function congruence({ kernels }: Scratch, n: number, a: Float64Array, f: Float64Array | undefined): Operator {
  return (u, image) => {
    if (f) kernels.trmv(true, n, f, n, u);
    kernels.symv(n, a, n, u, image);
    if (f) kernels.trmv(false, n, f, n, image);
  };
}
