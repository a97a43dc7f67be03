// Reduction of a symmetric matrix to tridiagonal form, from its last row up, and the way back for its eigenvectors.
// Row i is cleared by H(i) = I − tau[i] v vᵀ, whose v has i entries, ends in 1, and is kept in that row.

import { addRowDots, addRows, symv } from '../matrix-vector';
import { FULL, product } from '../product';
import { get, List, set, size } from '../simd';
import { triangular } from '../triangular';
import { axpy, copy, dot, scale } from '../vector';

/** Reflections that are applied together, as products. */
const PANEL: i32 = 16;
const BACK_PANEL: i32 = 48;

/** Entries of workspace that either function needs. */
export function householderWorkspace(n: i32): i32 {
  return 2 * BACK_PANEL * (n + BACK_PANEL);
}

/** Leaves the diagonal in d, and in e[i] the entry between i and i + 1. The entries of a are below 2. */
export function tridiagonalize<T>(n: i32, a: usize, d: List<f64>, e: List<f64>, tau: List<f64>, work: usize): void {
  const s = size<T>();
  const ld = n * s;
  // Reflection i subtracts v wᵀ + w vᵀ. With rows v, w, … in p and w, v, … in q, a panel subtracts pᵀ q.
  const p = work;
  const q = p + 2 * PANEL * ld;
  const weights = q + 2 * PANEL * ld;
  let pending = 0;
  for (let i = n - 1; i >= 0; i--) {
    const v = a + i * ld;
    addRows<T>(pending, i + 1, -1, p, ld, q + i * s, ld, v);
    d[i] = get<T>(v, i);
    if (i === 0) break;
    const t = reflect<T>(i, v, e.from(i - 1));
    tau[i] = t;
    if (t === 0) continue;
    const w = p + (pending + 1) * ld;
    symv<T>(i, a, ld, v, w);
    scale<T>(pending, 0, weights);
    addRowDots<T>(pending, i, 1, q, ld, v, weights);
    addRows<T>(pending, i, -1, p, ld, weights, s, w);
    scale<T>(i, t, w);
    axpy<T>(i, -0.5 * t * dot<T>(i, w, v), v, w);
    copy<T>(i, v, w - ld);
    copy<T>(i, w, q + pending * ld);
    copy<T>(i, v, q + (pending + 1) * ld);
    pending += 2;
    if (pending === 2 * PANEL) {
      product<T>(i, i, pending, -1, p, s, ld, q, ld, s, 1, a, ld, 0);
      pending = 0;
    }
  }
}

/** Turns x into the v that reflects it onto its last axis. Returns tau, and leaves what remains of x in `image`. */
function reflect<T>(n: i32, x: usize, image: List<f64>): f64 {
  const last = get<T>(x, n - 1);
  const rest = dot<T>(n - 1, x, x);
  // Far below the rounding of the largest entry, yet high enough that underflow in the squares cannot matter.
  const negligible = sizeof<T>() === 8 ? 1e-200 : 1e-26;
  if (rest < negligible) {
    image[0] = last;
    return 0;
  }
  const length = -copysign(sqrt(rest + last * last), last);
  scale<T>(n - 1, 1 / (last - length), x);
  set<T>(x, n - 1, 1);
  image[0] = length;
  return (length - last) / length;
}

/**
 * Multiplies the rows of z by H(1) H(2) ⋯ H(n − 1). A run of reflections with rows v is I − vᵀ l⁻ᵀ v,
 * where l is the lower triangle of v vᵀ with 1 / tau on its diagonal.
 */
export function transformBack<T>(n: i32, a: usize, tau: List<f64>, z: usize, work: usize): void {
  const s = size<T>();
  const ld = n * s;
  const ldl = BACK_PANEL * s;
  const u = work;
  const projections = u + BACK_PANEL * ld;
  const l = projections + BACK_PANEL * ld;
  for (let first = 2; first < n; first += BACK_PANEL) {
    const count = min(BACK_PANEL, n - first);
    const length = first + count - 1;
    const v = a + first * ld;
    for (let r = 0; r < count; r++) {
      const used = tau[first + r] === 0 ? 0 : first + r;
      scale<T>(length - used, 0, v + r * ld + used * s);
      copy<T>(length, v + r * ld, u + r * ld);
    }
    product<T>(count, count, length, 1, v, ld, s, v, s, ld, 0, l, ldl, 0);
    for (let r = 0; r < count; r++) set<T>(l + r * ldl, r, tau[first + r] === 0 ? 1 : 1 / tau[first + r]);
    triangular<T>(true, false, true, count, length, l, ldl, u, ld);
    product<T>(n, count, length, 1, z, ld, s, v, s, ld, 0, projections, ldl, FULL);
    product<T>(n, length, count, -1, projections, ldl, s, u, ld, s, 1, z, ld, FULL);
  }
}
