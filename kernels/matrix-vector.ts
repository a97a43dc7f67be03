// Matrix-vector operations. They take four rows at a time, to load and store the vectors a quarter as often.

import { get, lanes, madd, set, size, splat, sumLanes, VECTOR } from './simd';
import { cut, OPERANDS, partsFor, share } from './team';
import { axpy, dot, scale } from './vector';

/** Rows of a triangle that are handled one by one. */
const BAND: i32 = 8;

/** y += alpha a x, where a is m×n. */
export function addRowDots<T>(m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, y: usize): void {
  let i = 0;
  for (; i + 4 <= m; i += 4) addFourDots<T>(n, alpha, a + i * lda, lda, x, y + i * size<T>());
  for (; i < m; i++) set<T>(y, i, get<T>(y, i) + alpha * dot<T>(n, a + i * lda, x));
}

/** y += alpha aᵀ x, where a is m×n and the entries of x lie `dx` apart. */
export function addRows<T>(m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, dx: i32, y: usize): void {
  let i = 0;
  for (; i + 4 <= m; i += 4) addFourRows<T>(n, alpha, a + i * lda, lda, x + i * dx, dx, y);
  for (; i < m; i++) axpy<T>(n, alpha * get<T>(x + i * dx, 0), a + i * lda, y);
}

function addFourDots<T>(n: i32, alpha: f64, a: usize, lda: i32, x: usize, y: usize): void {
  let s0 = splat<T>(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; n >= lanes<T>(); n -= lanes<T>(), a += VECTOR, x += VECTOR) {
    const v = v128.load(x);
    s0 = madd<T>(v128.load(a), v, s0);
    s1 = madd<T>(v128.load(a + lda), v, s1);
    s2 = madd<T>(v128.load(a + 2 * lda), v, s2);
    s3 = madd<T>(v128.load(a + 3 * lda), v, s3);
  }
  set<T>(y, 0, get<T>(y, 0) + alpha * (sumLanes<T>(s0) + shortDot<T>(n, a, x)));
  set<T>(y, 1, get<T>(y, 1) + alpha * (sumLanes<T>(s1) + shortDot<T>(n, a + lda, x)));
  set<T>(y, 2, get<T>(y, 2) + alpha * (sumLanes<T>(s2) + shortDot<T>(n, a + 2 * lda, x)));
  set<T>(y, 3, get<T>(y, 3) + alpha * (sumLanes<T>(s3) + shortDot<T>(n, a + 3 * lda, x)));
}

function shortDot<T>(n: i32, x: usize, y: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < n; i++) sum += get<T>(x, i) * get<T>(y, i);
  return sum;
}

function addFourRows<T>(n: i32, alpha: f64, a: usize, lda: i32, x: usize, dx: i32, y: usize): void {
  const x0 = splat<T>(alpha * get<T>(x, 0));
  const x1 = splat<T>(alpha * get<T>(x + dx, 0));
  const x2 = splat<T>(alpha * get<T>(x + 2 * dx, 0));
  const x3 = splat<T>(alpha * get<T>(x + 3 * dx, 0));
  for (; n >= lanes<T>(); n -= lanes<T>(), a += VECTOR, y += VECTOR) {
    const two = madd<T>(x1, v128.load(a + lda), madd<T>(x0, v128.load(a), v128.load(y)));
    v128.store(y, madd<T>(x3, v128.load(a + 3 * lda), madd<T>(x2, v128.load(a + 2 * lda), two)));
  }
  for (let j = 0; j < n; j++) {
    let sum: f64 = 0;
    for (let i = 0; i < 4; i++) sum += get<T>(x + i * dx, 0) * get<T>(a + i * lda, j);
    set<T>(y, j, get<T>(y, j) + alpha * sum);
  }
}

@unmanaged
class VectorJob {
  alpha: f64;
  transposed: bool;
  m: i32;
  n: i32;
  a: usize;
  lda: i32;
  x: usize;
  y: usize;
}

// biome-ignore format: a BLAS signature reads best on one line
export function gemv<T>(
  transposed: bool, m: i32, n: i32, alpha: f64, a: usize, lda: i32, x: usize, beta: f64, y: usize,
): void {
  const length = transposed ? n : m;
  scale<T>(length, beta, y);
  const parts = partsFor(4.0 * m * n, length / 32);
  if (parts > 1) {
    const job = changetype<VectorJob>(OPERANDS);
    job.transposed = transposed;
    job.m = m;
    job.n = n;
    job.alpha = alpha;
    job.a = a;
    job.lda = lda;
    job.x = x;
    job.y = y;
    share((part, count) => gemvPart<T>(part, count), parts);
  } else if (transposed) addRows<T>(m, n, alpha, a, lda, x, size<T>(), y);
  else addRowDots<T>(m, n, alpha, a, lda, x, y);
}

function gemvPart<T>(part: i32, parts: i32): void {
  const job = changetype<VectorJob>(OPERANDS);
  const length = job.transposed ? job.n : job.m;
  const first = cut(length, <f64>part / parts);
  const count = cut(length, <f64>(part + 1) / parts) - first;
  const y = job.y + first * size<T>();
  if (job.transposed) addRows<T>(job.m, count, job.alpha, job.a + first * size<T>(), job.lda, job.x, size<T>(), y);
  else addRowDots<T>(count, job.n, job.alpha, job.a + first * job.lda, job.lda, job.x, y);
}

/** y = a x, from the lower triangle of a. */
export function symv<T>(n: i32, a: usize, lda: i32, x: usize, y: usize): void {
  scale<T>(n, 0, y);
  for (let first = 0; first < n; first += 4) {
    const whole = first + 4 <= n;
    if (whole) addFourSymmetricRows<T>(first, a + first * lda, lda, x, y);
    for (let i = first; i < min(first + 4, n); i++) {
      const row = a + i * lda;
      const xi = get<T>(x, i);
      let sum = get<T>(row, i) * xi;
      for (let j = whole ? first : 0; j < i; j++) {
        sum += get<T>(row, j) * get<T>(x, j);
        set<T>(y, j, get<T>(y, j) + get<T>(row, j) * xi);
      }
      set<T>(y, i, get<T>(y, i) + sum);
    }
  }
}

/** Uses the first n entries of rows n to n + 3 once as rows and once as columns. n is a multiple of 4. */
function addFourSymmetricRows<T>(n: i32, a: usize, lda: i32, x: usize, y: usize): void {
  const x0 = splat<T>(get<T>(x, n));
  const x1 = splat<T>(get<T>(x, n + 1));
  const x2 = splat<T>(get<T>(x, n + 2));
  const x3 = splat<T>(get<T>(x, n + 3));
  let s0 = splat<T>(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; n > 0; n -= lanes<T>(), a += VECTOR, x += VECTOR, y += VECTOR) {
    const a0 = v128.load(a);
    const a1 = v128.load(a + lda);
    const a2 = v128.load(a + 2 * lda);
    const a3 = v128.load(a + 3 * lda);
    v128.store(y, madd<T>(x3, a3, madd<T>(x2, a2, madd<T>(x1, a1, madd<T>(x0, a0, v128.load(y))))));
    const v = v128.load(x);
    s0 = madd<T>(a0, v, s0);
    s1 = madd<T>(a1, v, s1);
    s2 = madd<T>(a2, v, s2);
    s3 = madd<T>(a3, v, s3);
  }
  set<T>(y, 0, sumLanes<T>(s0));
  set<T>(y, 1, sumLanes<T>(s1));
  set<T>(y, 2, sumLanes<T>(s2));
  set<T>(y, 3, sumLanes<T>(s3));
}

/** x becomes op(l) x, or op(l)⁻¹ x with `solve`. */
export function triangularVector<T>(solve: bool, transposed: bool, n: i32, l: usize, ldl: i32, x: usize): void {
  if (n <= BAND) {
    triangularBand<T>(solve, transposed, n, l, ldl, x);
    return;
  }
  const h = (n / 2 + 3) & ~3;
  const l21 = l + h * ldl;
  const l22 = l21 + h * size<T>();
  const x2 = x + h * size<T>();
  const sign: f64 = solve ? -1 : 1;
  // One half feeds the other. A solve finishes the feeding half first; a product must leave it for last.
  const topFirst = solve !== transposed;
  triangularVector<T>(solve, transposed, topFirst ? h : n - h, topFirst ? l : l22, ldl, topFirst ? x : x2);
  gemv<T>(transposed, n - h, h, sign, l21, ldl, transposed ? x2 : x, 1, transposed ? x : x2);
  triangularVector<T>(solve, transposed, topFirst ? n - h : h, topFirst ? l22 : l, ldl, topFirst ? x2 : x);
}

function triangularBand<T>(solve: bool, transposed: bool, n: i32, l: usize, ldl: i32, x: usize): void {
  for (let step = 0; step < n; step++) {
    const i = solve !== transposed ? step : n - 1 - step;
    let sum: f64 = 0;
    if (transposed) for (let j = i + 1; j < n; j++) sum += get<T>(l + j * ldl, i) * get<T>(x, j);
    else sum = shortDot<T>(i, l + i * ldl, x);
    const pivot = get<T>(l + i * ldl, i);
    set<T>(x, i, solve ? (get<T>(x, i) - sum) / pivot : get<T>(x, i) * pivot + sum);
  }
}
