// Cuppen's divide and conquer for a tridiagonal matrix of norm about 1. The matrix is two halves plus a term of rank
// one, so in the halves' eigenvectors it is diag(d) + z zᵀ. Eigenvectors are rows, and stay unsorted.

import { FULL, product } from '../product';
import { get, List, set, size } from '../simd';
import { copy, rotate } from '../vector';
import { implicitQl, roundoff, sortIndices } from './implicit-ql';
import { secularRoot } from './secular';

const SMALL: i32 = 24;

/** Where a row is nonzero. Sorting rows by this halves the cost of the product. */
const LEFT: i32 = 0;
const BOTH: i32 = 1;
const RIGHT: i32 = 2;
const DEFLATED: i32 = 3;

/** Doubles of workspace per row, besides two square matrices. */
export const MERGE_LISTS: i32 = 10;

/** d becomes the eigenvalues, and the rows of q, which starts as zeros, the eigenvectors. */
export function divideAndConquer<T>(n: i32, d: List<f64>, e: List<f64>, q: usize, ldq: i32, work: usize): void {
  if (n <= SMALL) {
    for (let i = 0; i < n; i++) set<T>(q + i * ldq, i, 1);
    implicitQl<T>(n, d, e, q, ldq);
    return;
  }
  const h = n / 2;
  const coupling = e[h - 1];
  d[h - 1] -= abs(coupling);
  d[h] -= abs(coupling);
  divideAndConquer<T>(h, d, e, q, ldq, work);
  divideAndConquer<T>(n - h, d.from(h), e.from(h), q + h * (ldq + size<T>()), ldq, work);
  merge<T>(n, h, coupling, d, q, ldq, work);
}

function merge<T>(n: i32, h: i32, coupling: f64, d: List<f64>, q: usize, ldq: i32, work: usize): void {
  const s = size<T>();
  const z = List.at<f64>(work);
  const poles = z.from(n);
  const weights = z.from(2 * n);
  const values = z.from(3 * n);
  const rootWork = z.from(4 * n);
  const kinds = changetype<List<i32>>(z.from(7 * n));
  const kept = kinds.from(n);
  const places = kinds.from(2 * n);
  const columns = kinds.from(3 * n);
  const sorted = work + MERGE_LISTS * 8 * n;
  const mixing = sorted + n * n * s;

  const root = sqrt(abs(coupling));
  for (let i = 0; i < n; i++) {
    z[i] = i < h ? root * get<T>(q + i * ldq, h - 1) : copysign(root, coupling) * get<T>(q + i * ldq, h);
    kinds[i] = i < h ? LEFT : RIGHT;
  }
  const k = deflate<T>(n, sqrt(2 * abs(coupling)), d, z, q, ldq, kinds, kept);
  if (k === 0) return;

  let place = 0;
  let leftOnly = 0;
  let notRightOnly = 0;
  for (let kind = LEFT; kind <= DEFLATED; kind++) {
    for (let i = 0; i < n; i++) {
      if (kinds[i] !== kind) continue;
      copy<T>(n, q + i * ldq, sorted + place * n * s);
      values[place] = d[i];
      places[i] = place++;
    }
    if (kind === LEFT) leftOnly = place;
    if (kind === BOTH) notRightOnly = place;
  }
  for (let i = 0; i < k; i++) {
    poles[i] = d[kept[i]];
    weights[i] = z[kept[i]];
    columns[i] = places[kept[i]];
  }
  rankOneSystem<T>(k, poles, weights, columns, d, mixing, rootWork);

  const lower = sorted + (leftOnly * n + h) * s;
  product<T>(k, h, notRightOnly, 1, mixing, k * s, s, sorted, n * s, s, 0, q, ldq, FULL);
  product<T>(k, n - h, k - leftOnly, 1, mixing + leftOnly * s, k * s, s, lower, n * s, s, 0, q + h * s, ldq, FULL);
  for (let i = k; i < n; i++) {
    d[i] = values[i];
    copy<T>(n, sorted + i * n * s, q + i * ldq);
  }
}

/**
 * Sets aside the rows that are eigenvectors already: those with a tiny z, and one of each pair of close eigenvalues
 * once a rotation has cleared its z. Lists the others in `kept` by rising eigenvalue, and returns their number.
 */
// biome-ignore format: operands read best on one line
function deflate<T>(
  n: i32, zNorm: f64, d: List<f64>, z: List<f64>, q: usize, ldq: i32, kinds: List<i32>, kept: List<i32>,
): i32 {
  sortIndices(n, d, kept);
  const tolerance = 4 * roundoff<T>() * max(max(abs(d[kept[0]]), abs(d[kept[n - 1]])), max(zNorm * zNorm, 1e-3));
  let k = 0;
  for (let rank = 0; rank < n; rank++) {
    const i = kept[rank];
    if (abs(z[i]) * zNorm <= tolerance) {
      kinds[i] = DEFLATED;
      continue;
    }
    if (k > 0) {
      const previous = kept[k - 1];
      const radius = sqrt(z[i] * z[i] + z[previous] * z[previous]);
      const cosine = z[i] / radius;
      const sine = z[previous] / radius;
      const gap = d[i] - d[previous];
      if (abs(gap * cosine * sine) <= tolerance) {
        rotate<T>(n, cosine, sine, q + previous * ldq, q + i * ldq);
        d[previous] += gap * sine * sine;
        d[i] -= gap * sine * sine;
        z[i] = radius;
        if (kinds[i] !== kinds[previous]) kinds[i] = BOTH;
        kinds[previous] = DEFLATED;
        k--;
      }
    }
    kept[k++] = i;
  }
  return k;
}

/**
 * The eigenvalues and eigenvectors of diag(poles) + z zᵀ, with component i of each vector in `columns[i]`.
 * The vectors come from the z for which the computed roots are exact (Gu and Eisenstat), which makes them orthogonal.
 */
// biome-ignore format: as above
function rankOneSystem<T>(
  k: i32, poles: List<f64>, z: List<f64>, columns: List<i32>, roots: List<f64>, vectors: usize, work: List<f64>,
): void {
  const squares = work;
  const gaps = work.from(k);
  const exact = work.from(2 * k);
  for (let i = 0; i < k; i++) {
    squares[i] = z[i] * z[i];
    exact[i] = 1;
  }
  for (let j = 0; j < k; j++) {
    roots[j] = secularRoot(k, j, poles, squares, gaps);
    recordGaps<T>(k, j, poles, gaps, columns, exact, vectors + j * k * size<T>());
  }
  for (let i = 0; i < k; i++) squares[columns[i]] = copysign(sqrt(abs(exact[i])), z[i]);
  for (let j = 0; j < k; j++) gapsToVector<T>(k, squares, gaps, vectors + j * k * size<T>());
}

/** z[i]² is the product of its gaps to all roots, over the product of its gaps to the other poles. */
// biome-ignore format: as above
function recordGaps<T>(
  k: i32, j: i32, poles: List<f64>, gaps: List<f64>, columns: List<i32>, exact: List<f64>, row: usize,
): void {
  for (let i = 0; i < k; i++) {
    exact[i] *= i === j ? gaps[i] : gaps[i] / (poles[i] - poles[j]);
    set<T>(row, columns[i], gaps[i]);
  }
}

function gapsToVector<T>(k: i32, z: List<f64>, work: List<f64>, row: usize): void {
  let sum: f64 = 0;
  for (let i = 0; i < k; i++) {
    work[i] = z[i] / get<T>(row, i);
    sum += work[i] * work[i];
  }
  const factor = 1 / sqrt(sum);
  for (let i = 0; i < k; i++) set<T>(row, i, factor * work[i]);
}
