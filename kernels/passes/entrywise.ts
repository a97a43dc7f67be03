// One sweep over dense arrays. src/algebra/passes.ts defines every pass of this folder.

import { madd, splat } from '../simd';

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
