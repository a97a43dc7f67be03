// Products with a sparse matrix that is stored by rows, on one thread.

import { List, madd, splat } from '../simd';

// biome-ignore format: a BLAS signature reads best on one line
export function multiplyAlone(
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
export function substituteAlone(
  count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>, backward: bool, width: i32, x: usize, ldx: i32,
): void {
  for (let step = 0; step < count; step++) {
    const i = backward ? count - 1 - step : step;
    const first = starts[i];
    const length = starts[i + 1] - first;
    if (width === 1) store<f64>(x + 8 * i * ldx, inner(length, indices.from(first), values.from(first), x, 8 * ldx));
    else combineRows(length, indices.from(first), values.from(first), width, 1, x, 8 * ldx, 0, x + 8 * i * ldx);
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

/** Sixteen or eight columns at a time stay in registers while the rows of b go by. */
// biome-ignore format: as above
function combineRows(
  length: i32, indices: List<i32>, values: List<f64>, width: i32, alpha: f64, b: usize, down: i32, beta: f64, c: usize,
): void {
  let j = 0;
  for (; j + 16 <= width; j += 16) combineSixteen(length, indices, values, alpha, b + 8 * j, down, beta, c + 8 * j);
  for (; j + 8 <= width; j += 8) {
    const to = c + 8 * j;
    let s0 = kept(to, beta);
    let s1 = kept(to + 16, beta);
    let s2 = kept(to + 32, beta);
    let s3 = kept(to + 48, beta);
    for (let k = 0; k < length; k++) {
      const value = splat<f64>(alpha * values[k]);
      const row = b + 8 * j + indices[k] * down;
      s0 = madd<f64>(value, v128.load(row, 0), s0);
      s1 = madd<f64>(value, v128.load(row, 16), s1);
      s2 = madd<f64>(value, v128.load(row, 32), s2);
      s3 = madd<f64>(value, v128.load(row, 48), s3);
    }
    v128.store(to, s0, 0);
    v128.store(to, s1, 16);
    v128.store(to, s2, 32);
    v128.store(to, s3, 48);
  }
  for (; j + 2 <= width; j += 2) {
    let sum = kept(c + 8 * j, beta);
    for (let k = 0; k < length; k++)
      sum = madd<f64>(splat<f64>(alpha * values[k]), v128.load(b + 8 * j + indices[k] * down), sum);
    v128.store(c + 8 * j, sum);
  }
  if (j < width) finish(c + 8 * j, alpha * inner(length, indices, values, b + 8 * j, down), beta);
}

// biome-ignore format: as above
function combineSixteen(
  length: i32, indices: List<i32>, values: List<f64>, alpha: f64, b: usize, down: i32, beta: f64, to: usize,
): void {
  let s0 = kept(to, beta);
  let s1 = kept(to + 16, beta);
  let s2 = kept(to + 32, beta);
  let s3 = kept(to + 48, beta);
  let s4 = kept(to + 64, beta);
  let s5 = kept(to + 80, beta);
  let s6 = kept(to + 96, beta);
  let s7 = kept(to + 112, beta);
  for (let k = 0; k < length; k++) {
    const value = splat<f64>(alpha * values[k]);
    const row = b + indices[k] * down;
    s0 = madd<f64>(value, v128.load(row, 0), s0);
    s1 = madd<f64>(value, v128.load(row, 16), s1);
    s2 = madd<f64>(value, v128.load(row, 32), s2);
    s3 = madd<f64>(value, v128.load(row, 48), s3);
    s4 = madd<f64>(value, v128.load(row, 64), s4);
    s5 = madd<f64>(value, v128.load(row, 80), s5);
    s6 = madd<f64>(value, v128.load(row, 96), s6);
    s7 = madd<f64>(value, v128.load(row, 112), s7);
  }
  v128.store(to, s0, 0);
  v128.store(to, s1, 16);
  v128.store(to, s2, 32);
  v128.store(to, s3, 48);
  v128.store(to, s4, 64);
  v128.store(to, s5, 80);
  v128.store(to, s6, 96);
  v128.store(to, s7, 112);
}

function inner(length: i32, indices: List<i32>, values: List<f64>, b: usize, down: i32): f64 {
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

function kept(at: usize, beta: f64): v128 {
  return beta === 0 ? f64x2.splat(0) : f64x2.mul(splat<f64>(beta), v128.load(at));
}
