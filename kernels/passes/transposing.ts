// Passes that read rows and write columns, two by two and in bands that stay in cache.

import { splat } from '../simd';

const BAND: i32 = 8;

export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function transpose(rows: i32, columns: i32, out: usize, ldo: i32, a: usize, lda: i32): void {
  const down = 8 * lda;
  const across = 8 * ldo;
  const evenRows = rows & ~1;
  for (let first = 0; first < evenRows; first += BAND) {
    const end = min(first + BAND, evenRows);
    for (let j = 0; j + 1 < columns; j += 2) {
      let from = a + first * down + 8 * j;
      for (let to = out + j * across + 8 * first, stop = to + 8 * (end - first); to < stop; to += 16) {
        const upper = v128.load(from);
        const lower = v128.load(from + down);
        v128.store(to, lows(upper, lower));
        v128.store(to + across, highs(upper, lower));
        from += 2 * down;
      }
    }
  }
  if (columns & 1) copyLine(rows, out + (columns - 1) * across, 8, a + 8 * (columns - 1), down);
  if (rows & 1) copyLine(columns, out + 8 * evenRows, across, a + evenRows * down, 8);
}

function copyLine(n: i32, out: usize, outStride: i32, a: usize, stride: i32): void {
  for (let k = 0; k < n; k++) store<f64>(out + k * outStride, load<f64>(a + k * stride));
}

export function mirror(n: i32, a: usize): void {
  const down = 8 * n;
  for (let first = 0; first < n; first += BAND) {
    const end = min(first + BAND, n);
    transpose(end - first, first, a + 8 * first, n, a + first * down, n);
    for (let i = first; i < end; i++) copyLine(i - first, a + first * down + 8 * i, down, a + i * down + 8 * first, 8);
  }
}

export function symmetrize(n: i32, out: usize, alpha: f64, a: usize): void {
  const even = n & ~1;
  for (let first = 0; first < even; first += BAND) symmetrizeBand(n, first, min(first + BAND, even), out, alpha / 2, a);
  for (let j = 0; j < n && even < n; j++) {
    const lower: usize = 8 * (even * n + j);
    const upper: usize = 8 * (j * n + even);
    const value = (alpha / 2) * (load<f64>(a + lower) + load<f64>(a + upper));
    store<f64>(out + lower, value);
    store<f64>(out + upper, value);
  }
}

function symmetrizeBand(n: i32, first: i32, end: i32, out: usize, half: f64, a: usize): void {
  const down = 8 * n;
  const factor = splat<f64>(half);
  for (let j = 0; j < end; j += 2) {
    for (let i = max(first, j); i < end; i += 2) {
      const lower = i * down + 8 * j;
      const upper = j * down + 8 * i;
      const above = v128.load(a + upper);
      const below = v128.load(a + upper + down);
      const top = f64x2.mul(factor, f64x2.add(v128.load(a + lower), lows(above, below)));
      const bottom = f64x2.mul(factor, f64x2.add(v128.load(a + lower + down), highs(above, below)));
      v128.store(out + lower, top);
      v128.store(out + lower + down, bottom);
      v128.store(out + upper, lows(top, bottom));
      v128.store(out + upper + down, highs(top, bottom));
    }
  }
}
