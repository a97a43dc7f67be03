// One sweep over dense arrays. src/algebra/passes.ts defines every pass of this folder.

import { madd, splat } from '../simd';

/** Smaller entries change nothing in f32 beside a unit diagonal, and their products would be slow subnormals. */
const NEGLIGIBLE: f32 = 1e-12;

export function fill(n: i32, out: usize, value: f64): void {
  if (reinterpret<i64>(value) === 0) memory.fill(out, 0, 8 * n);
  else for (let k = 0; k < n; k++) store<f64>(out + 8 * k, value);
}

export function scale(n: i32, out: usize, alpha: f64, a: usize): void {
  if (alpha === 1) {
    memory.copy(out, a, 8 * n);
    return;
  }
  const factor = splat<f64>(alpha);
  const even: usize = 8 * (n & ~1);
  for (let k: usize = 0; k < even; k += 16) v128.store(out + k, f64x2.mul(factor, v128.load(a + k)));
  if (n & 1) store<f64>(out + even, alpha * load<f64>(a + even));
}

export function combine(n: i32, out: usize, alpha: f64, a: usize, beta: f64, b: usize): void {
  const first = splat<f64>(alpha);
  const second = splat<f64>(beta);
  const even: usize = 8 * (n & ~1);
  for (let k: usize = 0; k < even; k += 16)
    v128.store(out + k, madd<f64>(second, v128.load(b + k), f64x2.mul(first, v128.load(a + k))));
  if (n & 1) store<f64>(out + even, alpha * load<f64>(a + even) + beta * load<f64>(b + even));
}

export function copyLower(n: i32, out: usize, a: usize): void {
  for (let i = 0; i < n; i++) {
    const row: usize = 8 * i * n;
    memory.copy(out + row, a + row, 8 * (i + 1));
    memory.fill(out + row + 8 * (i + 1), 0, 8 * (n - i - 1));
  }
}

export function scaleLower(size: i32, n: i32, out: usize, ldo: i32, a: usize, scales: usize): void {
  for (let i = 0; i < n; i++) {
    const factor = load<f64>(scales + 8 * i);
    if (size === 8) scaleRow<f64>(i + 1, out + 8 * i * ldo, factor, a + 8 * i * n, scales);
    else scaleRow<f32>(i + 1, out + 4 * i * ldo, factor, a + 8 * i * n, scales);
  }
}

function scaleRow<T>(n: i32, out: usize, factor: f64, a: usize, scales: usize): void {
  const factors = splat<f64>(factor);
  const least = f32x4.splat(NEGLIGIBLE);
  for (let j = 0; j + 1 < n; j += 2) {
    const pair = f64x2.mul(f64x2.mul(v128.load(a + 8 * j), factors), v128.load(scales + 8 * j));
    if (sizeof<T>() === 8) v128.store(out + 8 * j, pair);
    else {
      const singles = f32x4.demote_f64x2_zero(pair);
      v128.store64_lane(out + 4 * j, v128.andnot(singles, f32x4.lt(f32x4.abs(singles), least)), 0);
    }
  }
  // The odd one out is on the diagonal, and so not negligible.
  if (n & 1) store<T>(out + (n - 1) * sizeof<T>(), <T>(load<f64>(a + 8 * n - 8) * factor * factor));
}
