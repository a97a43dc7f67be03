// Products with a sparse matrix that is stored by rows.

import { List, madd, splat } from '../simd';


// biome-ignore format: a BLAS signature reads best on one line
export function multiplyRows(
  count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>,
  width: i32, alpha: f64, b: usize, ldb: i32, beta: f64, c: usize, ldc: i32,
): void {
  for (let i = 0; i < count; i++) {
    const first = starts[i];
    const length = starts[i + 1] - first;
    const row = c + 8 * i * ldc;
    if (width === 1) finish(row, alpha * inner(length, indices.from(first), values.from(first), b, 8 * ldb), beta);
    else combineRows(length, indices.from(first), values.from(first), width, alpha, b, 8 * ldb, beta, row);
  }
}

// biome-ignore format: as above
export function substitute(
  count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>, backward: bool, width: i32, x: usize,
): void {
  for (let step = 0; step < count; step++) {
    const i = backward ? count - 1 - step : step;
    const first = starts[i];
    const length = starts[i + 1] - first;
    if (width === 1) store<f64>(x + 8 * i, inner(length, indices.from(first), values.from(first), x, 8));
    else combineRows(length, indices.from(first), values.from(first), width, 1, x, 8 * width, 0, x + 8 * i * width);
  }
}

// biome-ignore format: as above
export function spreadRows(
  count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>, y: List<f64>, out: List<f64>,
): void {
  for (let i = 0; i < count; i++) {
    const factor = y[i];
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const j = indices[k];
      out[j] = out[j] + factor * values[k];
    }
  }
}

/** Sixteen columns at a time stay in registers while the rows of b go by. */
// biome-ignore format: as above
function combineRows(
  length: i32, indices: List<i32>, values: List<f64>, width: i32, alpha: f64, b: usize, down: usize, beta: f64, c: usize,
): void {
  let j = 0;
  for (; j + 16 <= width; j += 16) {
    let s0 = f64x2.splat(0);
    let s1 = f64x2.splat(0);
    let s2 = f64x2.splat(0);
    let s3 = f64x2.splat(0);
    let s4 = f64x2.splat(0);
    let s5 = f64x2.splat(0);
    let s6 = f64x2.splat(0);
    let s7 = f64x2.splat(0);
    const strip = b + 8 * j;
    for (let k = 0; k < length; k++) {
      const value = v128.load64_splat(changetype<usize>(values) + 8 * k);
      const row = strip + indices[k] * down;
      s0 = madd<f64>(value, v128.load(row, 0), s0);
      s1 = madd<f64>(value, v128.load(row, 16), s1);
      s2 = madd<f64>(value, v128.load(row, 32), s2);
      s3 = madd<f64>(value, v128.load(row, 48), s3);
      s4 = madd<f64>(value, v128.load(row, 64), s4);
      s5 = madd<f64>(value, v128.load(row, 80), s5);
      s6 = madd<f64>(value, v128.load(row, 96), s6);
      s7 = madd<f64>(value, v128.load(row, 112), s7);
    }
    const to = c + 8 * j;
    const factor = splat<f64>(alpha);
    finishPair(to, f64x2.mul(factor, s0), beta);
    finishPair(to + 16, f64x2.mul(factor, s1), beta);
    finishPair(to + 32, f64x2.mul(factor, s2), beta);
    finishPair(to + 48, f64x2.mul(factor, s3), beta);
    finishPair(to + 64, f64x2.mul(factor, s4), beta);
    finishPair(to + 80, f64x2.mul(factor, s5), beta);
    finishPair(to + 96, f64x2.mul(factor, s6), beta);
    finishPair(to + 112, f64x2.mul(factor, s7), beta);
  }
  for (; j + 2 <= width; j += 2) {
    let sum = f64x2.splat(0);
    for (let k = 0; k < length; k++) sum = madd<f64>(splat<f64>(values[k]), v128.load(b + 8 * j + indices[k] * down), sum);
    finishPair(c + 8 * j, f64x2.mul(splat<f64>(alpha), sum), beta);
  }
  if (j < width) finish(c + 8 * j, alpha * inner(length, indices, values, b + 8 * j, down), beta);
}

function inner(length: i32, indices: List<i32>, values: List<f64>, b: usize, down: usize): f64 {
  let even: f64 = 0;
  let odd: f64 = 0;
  for (let k = 0; k + 1 < length; k += 2) {
    even += values[k] * load<f64>(b + indices[k] * down);
    odd += values[k + 1] * load<f64>(b + indices[k + 1] * down);
  }
  if (length & 1) even += values[length - 1] * load<f64>(b + indices[length - 1] * down);
  return even + odd;
}

function finish(to: usize, sum: f64, beta: f64): void {
  store<f64>(to, beta === 0 ? sum : sum + beta * load<f64>(to));
}

function finishPair(to: usize, sum: v128, beta: f64): void {
  v128.store(to, beta === 0 ? sum : madd<f64>(splat<f64>(beta), v128.load(to), sum));
}
