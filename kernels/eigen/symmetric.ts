import { get, List, set, size } from '../simd';
import { copy, scale } from '../vector';
import { divideAndConquer, MERGE_LISTS } from './divide-conquer';
import { householderWorkspace, transformBack, tridiagonalize } from './householder';
import { implicitQl, sortIndices } from './implicit-ql';

/** Bytes of workspace for `syev`, as a double because they may pass 2³². */
export function syevWorkspace<T>(vectors: bool, n: i32): f64 {
  const square = vectors ? <f64>n * n * size<T>() : 0;
  return 32.0 * n + square + 8 + max(<f64>householderWorkspace(n) * size<T>(), 8.0 * MERGE_LISTS * n + 2 * square);
}

/** The eigenvalues of a, rising, or NaN if an entry is not finite. With `vectors` its rows become the eigenvectors. */
export function syev<T>(vectors: bool, n: i32, a: usize, values: usize, workspace: usize): void {
  const ld = n * size<T>();
  const d = List.at<f64>(workspace);
  const e = d.from(n);
  const tau = d.from(2 * n);
  const order = changetype<List<i32>>(d.from(3 * n));
  const z = workspace + 32 * n;
  const work = vectors ? (z + n * ld + 7) & ~7 : z;

  const unit = normalize<T>(n, a);
  if (unit === Infinity) {
    for (let i = 0; i < n; i++) set<T>(values, i, NaN);
    return;
  }
  tridiagonalize<T>(n, a, d, e, tau, work);
  if (vectors) {
    scale<T>(n * n, 0, z);
    divideAndConquer<T>(n, d, e, z, ld, work);
    transformBack<T>(n, a, tau, z, work);
  } else {
    implicitQl<T>(n, d, e, 0, 0);
  }
  sortIndices(n, d, order);
  for (let i = 0; i < n; i++) {
    set<T>(values, i, unit * d[order[i]]);
    if (vectors) copy<T>(n, z + order[i] * ld, a + i * ld);
  }
}

/** Divides the triangle by a power of two near its largest entry, which is exact, and returns that power. */
function normalize<T>(n: i32, a: usize): f64 {
  const ld = n * size<T>();
  let largest: u64 = reinterpret<u64>(f64.MIN_NORMAL_VALUE);
  for (let i = 0; i < n; i++) largest = max(largest, largestExponent<T>(i + 1, a + i * ld));
  const unit = reinterpret<f64>(largest);
  const factor = 1 / unit;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) set<T>(a + i * ld, j, factor * get<T>(a + i * ld, j));
  }
  return unit;
}

/** The bits of a power of two, or of infinity if an entry is infinite or NaN. */
function largestExponent<T>(n: i32, x: usize): u64 {
  let largest: u64 = 0;
  for (let i = 0; i < n; i++) largest = max(largest, reinterpret<u64>(get<T>(x, i)) & reinterpret<u64>(Infinity));
  return largest;
}
