import { List } from '../simd';
import { rotate } from '../vector';

/** Convergence is cubic, so this many sweeps for one eigenvalue are never needed. The bound guarantees an end. */
const MAX_SWEEPS: i32 = 80;

/** The relative rounding error of T. */
export function roundoff<T>(): f64 {
  return (sizeof<T>() === 8 ? f64.EPSILON : <f64>f32.EPSILON) / 2;
}

/**
 * The QL iteration with Wilkinson's shift on a tridiagonal matrix that is part of one with norm about 1.
 * d becomes the eigenvalues, unsorted, and e[0…n) is destroyed. Unless z is 0, the rotations are applied to its rows.
 */
export function implicitQl<T>(n: i32, d: List<f64>, e: List<f64>, z: usize, ldz: i32): void {
  for (let top = 0; top < n; top++) {
    for (let sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
      let bottom = top;
      while (bottom < n - 1 && !isNegligible<T>(e[bottom], abs(d[bottom]) + abs(d[bottom + 1]))) bottom++;
      if (bottom === top) break;
      sweep<T>(bottom - top, d.from(top), e.from(top), z ? z + top * ldz : 0, ldz, n);
    }
  }
}

/** The absolute term ends the iteration on graded matrices, and keeps squares from underflowing. */
function isNegligible<T>(coupling: f64, neighbours: f64): bool {
  return abs(coupling) <= roundoff<T>() * (0.5 * neighbours + 1e-3);
}

/** Chases a bulge from row `last` up to row 0. */
function sweep<T>(last: i32, d: List<f64>, e: List<f64>, z: usize, ldz: i32, columns: i32): void {
  const slope = (d[1] - d[0]) / (2 * e[0]);
  const shift = d[0] - e[0] / (slope + copysign(sqrt(slope * slope + 1), slope));
  let pivot = d[last] - shift;
  let sine: f64 = 1;
  let cosine: f64 = 1;
  let moved: f64 = 0;
  for (let i = last - 1; i >= 0; i--) {
    const bulge = sine * e[i];
    const coupling = cosine * e[i];
    const radius = sqrt(bulge * bulge + pivot * pivot);
    e[i + 1] = radius;
    if (radius < 1e-140) {
      // The matrix has split here.
      d[i + 1] -= moved;
      e[last] = 0;
      return;
    }
    sine = bulge / radius;
    cosine = pivot / radius;
    const below = d[i + 1] - moved;
    const mixed = (d[i] - below) * sine + 2 * cosine * coupling;
    moved = sine * mixed;
    d[i + 1] = below + moved;
    pivot = cosine * mixed - coupling;
    if (z) rotate<T>(columns, cosine, sine, z + i * ldz, z + (i + 1) * ldz);
  }
  d[0] -= moved;
  e[0] = pivot;
  e[last] = 0;
}

/** Fills `order` with the indices of `values` by rising value (Shell's sort). */
export function sortIndices(n: i32, values: List<f64>, order: List<i32>): void {
  for (let i = 0; i < n; i++) order[i] = i;
  let gap = 1;
  while (gap < n / 3) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < n; i++) {
      const index = order[i];
      let j = i;
      for (; j >= gap && values[order[j - gap]] > values[index]; j -= gap) order[j] = order[j - gap];
      order[j] = index;
    }
  }
}
