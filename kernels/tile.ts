// The innermost loops of a product. A tile is four rows by two vectors: its eight sums, six operands and one product
// fill the fifteen registers that V8 has on x64. Anything larger spills, and runs at half the rate.

import { gather, get, lanes, madd, set, size, splat, VECTOR } from './simd';

export const TILE_ROWS: i32 = 4;
export const TILE_BYTES: i32 = 2 * VECTOR;

export function tileColumns<T>(): i32 {
  return 2 * lanes<T>();
}

/** Copies `count` ≤ `width` lines, `across` apart, of k entries `along` apart, as k groups of `width` with zero padding. */
export function pack<T>(width: i32, count: i32, k: i32, from: usize, across: i32, along: i32, to: usize): void {
  const group = width * size<T>();
  const end = to + k * group;
  if (count < width) {
    for (; to !== end; to += group, from += along) {
      v128.store(to, splat<T>(0));
      v128.store(to + group - VECTOR, splat<T>(0));
      for (let i = 0; i < count; i++) store<T>(to + i * size<T>(), load<T>(from + i * across));
    }
  } else if (across === size<T>()) {
    for (; to !== end; to += group, from += along) {
      v128.store(to, v128.load(from));
      if (group > VECTOR) v128.store(to, v128.load(from, 16), 16);
    }
  } else {
    for (; to !== end; to += group, from += along) {
      v128.store(to, gather<T>(from, across));
      if (group > VECTOR) v128.store(to, gather<T>(from + lanes<T>() * across, across), 16);
    }
  }
}

/** Packs any number of lines, panel after panel. */
export function packBlock<T>(width: i32, count: i32, k: i32, from: usize, across: i32, along: i32, to: usize): void {
  // Where a panel takes a sliver of each row, all panels take theirs from a few rows while those are in the cache.
  const run = across === size<T>() ? 8 : k;
  for (let p = 0; p < k; p += run) {
    for (let i = 0; i < count; i += width) {
      const target = to + (i * k + p * width) * size<T>();
      pack<T>(width, min(width, count - i), min(run, k - p), from + i * across + p * along, across, along, target);
    }
  }
}

/** c = alpha a b + beta c on one tile, from packed panels. */
export function packedTile<T>(k: i32, alpha: f64, a: usize, b: usize, beta: f64, c: usize, ldc: i32): void {
  let c00 = splat<T>(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  // Unrolled, or the loop's own instructions would take a fifth of the time.
  // V8 moves every load ahead of the arithmetic unless a branch is in the way. That is all the exits on negative k do.
  // biome-ignore format: a line per row of the tile
  do {
    let b0 = v128.load(b, 0); let b1 = v128.load(b, 16);
    let x = v128.load_splat<T>(a, 0 * sizeof<T>()); c00 = madd<T>(x, b0, c00); c01 = madd<T>(x, b1, c01);
    x = v128.load_splat<T>(a, 1 * sizeof<T>()); c10 = madd<T>(x, b0, c10); c11 = madd<T>(x, b1, c11);
    if (k === -1) break;
    x = v128.load_splat<T>(a, 2 * sizeof<T>()); c20 = madd<T>(x, b0, c20); c21 = madd<T>(x, b1, c21);
    x = v128.load_splat<T>(a, 3 * sizeof<T>()); c30 = madd<T>(x, b0, c30); c31 = madd<T>(x, b1, c31);
    if (k === 1) break;
    b0 = v128.load(b, 32); b1 = v128.load(b, 48);
    x = v128.load_splat<T>(a, 4 * sizeof<T>()); c00 = madd<T>(x, b0, c00); c01 = madd<T>(x, b1, c01);
    x = v128.load_splat<T>(a, 5 * sizeof<T>()); c10 = madd<T>(x, b0, c10); c11 = madd<T>(x, b1, c11);
    if (k === -2) break;
    x = v128.load_splat<T>(a, 6 * sizeof<T>()); c20 = madd<T>(x, b0, c20); c21 = madd<T>(x, b1, c21);
    x = v128.load_splat<T>(a, 7 * sizeof<T>()); c30 = madd<T>(x, b0, c30); c31 = madd<T>(x, b1, c31);
    if (k === 2) break;
    b0 = v128.load(b, 64); b1 = v128.load(b, 80);
    x = v128.load_splat<T>(a, 8 * sizeof<T>()); c00 = madd<T>(x, b0, c00); c01 = madd<T>(x, b1, c01);
    x = v128.load_splat<T>(a, 9 * sizeof<T>()); c10 = madd<T>(x, b0, c10); c11 = madd<T>(x, b1, c11);
    if (k === -3) break;
    x = v128.load_splat<T>(a, 10 * sizeof<T>()); c20 = madd<T>(x, b0, c20); c21 = madd<T>(x, b1, c21);
    x = v128.load_splat<T>(a, 11 * sizeof<T>()); c30 = madd<T>(x, b0, c30); c31 = madd<T>(x, b1, c31);
    if (k === 3) break;
    b0 = v128.load(b, 96); b1 = v128.load(b, 112);
    x = v128.load_splat<T>(a, 12 * sizeof<T>()); c00 = madd<T>(x, b0, c00); c01 = madd<T>(x, b1, c01);
    x = v128.load_splat<T>(a, 13 * sizeof<T>()); c10 = madd<T>(x, b0, c10); c11 = madd<T>(x, b1, c11);
    if (k === -4) break;
    x = v128.load_splat<T>(a, 14 * sizeof<T>()); c20 = madd<T>(x, b0, c20); c21 = madd<T>(x, b1, c21);
    x = v128.load_splat<T>(a, 15 * sizeof<T>()); c30 = madd<T>(x, b0, c30); c31 = madd<T>(x, b1, c31);
    a += 4 * TILE_ROWS * size<T>(); b += 4 * TILE_BYTES; k -= 4;
  } while (k);
  storeRow<T>(alpha, c00, c01, beta, c);
  storeRow<T>(alpha, c10, c11, beta, c + ldc);
  storeRow<T>(alpha, c20, c21, beta, c + 2 * ldc);
  storeRow<T>(alpha, c30, c31, beta, c + 3 * ldc);
}

/** The same on operands where they lie. Rows of a from `rows` on repeat the last, so nothing beyond it is read. */
// biome-ignore format: a BLAS signature reads best on one line
export function stridedTile<T>(
  rows: i32, k: i32, alpha: f64, a: usize, ai: i32, ak: i32, b: usize, bk: i32, beta: f64, c: usize, ldc: i32,
): void {
  let c00 = splat<T>(0);
  let c01 = c00;
  let c10 = c00;
  let c11 = c00;
  let c20 = c00;
  let c21 = c00;
  let c30 = c00;
  let c31 = c00;
  const row1 = min(1, rows - 1) * ai;
  const row2 = min(2, rows - 1) * ai;
  const row3 = min(3, rows - 1) * ai;
  do {
    const b0 = v128.load(b);
    const b1 = v128.load(b, 16);
    const a0 = v128.load_splat<T>(a);
    const a1 = v128.load_splat<T>(a + row1);
    const a2 = v128.load_splat<T>(a + row2);
    const a3 = v128.load_splat<T>(a + row3);
    c00 = madd<T>(a0, b0, c00);
    c01 = madd<T>(a0, b1, c01);
    c10 = madd<T>(a1, b0, c10);
    c11 = madd<T>(a1, b1, c11);
    c20 = madd<T>(a2, b0, c20);
    c21 = madd<T>(a2, b1, c21);
    c30 = madd<T>(a3, b0, c30);
    c31 = madd<T>(a3, b1, c31);
    a += ak;
    b += bk;
  } while (--k);
  storeRow<T>(alpha, c00, c01, beta, c);
  if (rows > 1) storeRow<T>(alpha, c10, c11, beta, c + ldc);
  if (rows > 2) storeRow<T>(alpha, c20, c21, beta, c + 2 * ldc);
  if (rows > 3) storeRow<T>(alpha, c30, c31, beta, c + 3 * ldc);
}

function storeRow<T>(alpha: f64, left: v128, right: v128, beta: f64, c: usize): void {
  left = v128.mul<T>(splat<T>(alpha), left);
  right = v128.mul<T>(splat<T>(alpha), right);
  if (beta !== 0) {
    left = madd<T>(splat<T>(beta), v128.load(c), left);
    right = madd<T>(splat<T>(beta), v128.load(c, 16), right);
  }
  v128.store(c, left);
  v128.store(c, right, 16);
}

/** c = tile + beta c, on the entries of a partial tile with j ≤ i + `diagonal`. */
export function mergeTile<T>(rows: i32, columns: i32, diagonal: i32, tile: usize, beta: f64, c: usize, ldc: i32): void {
  for (let i = 0; i < rows; i++, tile += TILE_BYTES, c += ldc) {
    const count = min(columns, i + diagonal + 1);
    for (let j = 0; j < count; j++) set<T>(c, j, get<T>(tile, j) + (beta === 0 ? 0 : beta * get<T>(c, j)));
  }
}

/** The yardstick for the product: twelve independent chains that never touch memory. Returns its operations. */
export function registerLoop<T>(rounds: i32, seed: usize): f64 {
  const x = v128.load(seed);
  const y = v128.load(seed, 16);
  let s0 = v128.load(seed, 32);
  let s1 = v128.add<T>(s0, y);
  let s2 = v128.add<T>(s1, y);
  let s3 = v128.add<T>(s2, y);
  let s4 = v128.add<T>(s3, y);
  let s5 = v128.add<T>(s4, y);
  let s6 = v128.add<T>(s5, y);
  let s7 = v128.add<T>(s6, y);
  let s8 = v128.add<T>(s7, y);
  let s9 = v128.add<T>(s8, y);
  let s10 = v128.add<T>(s9, y);
  let s11 = v128.add<T>(s10, y);
  for (let round = 0; round < rounds; round++) {
    s0 = madd<T>(s0, x, y);
    s1 = madd<T>(s1, x, y);
    s2 = madd<T>(s2, x, y);
    s3 = madd<T>(s3, x, y);
    s4 = madd<T>(s4, x, y);
    s5 = madd<T>(s5, x, y);
    s6 = madd<T>(s6, x, y);
    s7 = madd<T>(s7, x, y);
    s8 = madd<T>(s8, x, y);
    s9 = madd<T>(s9, x, y);
    s10 = madd<T>(s10, x, y);
    s11 = madd<T>(s11, x, y);
  }
  // Storing every chain keeps the compiler from dropping any.
  v128.store(seed, madd<T>(madd<T>(s0, s1, s2), madd<T>(s3, s4, s5), madd<T>(s6, s7, s8)), 48);
  v128.store(seed, madd<T>(s9, s10, s11), 64);
  return 24.0 * lanes<T>() * rounds;
}
