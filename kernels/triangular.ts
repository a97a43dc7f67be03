// Triangular products and solves, by halving the triangle until nearly all the work is matrix products.

import { FULL, product } from './product';
import { get, lanes, madd, size, splat, VECTOR } from './simd';
import { cut, OPERANDS, partsFor, scratch, share } from './team';
import { pack, TILE_BYTES, tileColumns } from './tile';

/** The order of the triangles that are not halved. */
export const LEAF: i32 = 16;

/** Splits near the middle, on a multiple of the tile. */
export function half(n: i32): i32 {
  return (n / 2 + 7) & ~7;
}

@unmanaged
class TriangularJob {
  solve: bool;
  right: bool;
  transposed: bool;
  m: i32;
  n: i32;
  l: usize;
  ldl: i32;
  b: usize;
  ldb: i32;
}

/** The m×n matrix b is multiplied by op(l), or with `solve` by its inverse, from the left or the right. */
// biome-ignore format: operands read best in groups
export function triangular<T>(
  solve: bool, right: bool, transposed: bool, m: i32, n: i32, l: usize, ldl: i32, b: usize, ldb: i32,
): void {
  const order = right ? n : m;
  const count = right ? m : n;
  const parts = partsFor(0.5 * order * order * count, count / 48);
  if (parts > 1) {
    const job = changetype<TriangularJob>(OPERANDS);
    job.solve = solve; job.right = right; job.transposed = transposed;
    job.m = m; job.n = n; job.l = l; job.ldl = ldl; job.b = b; job.ldb = ldb;
    share((part, count) => triangularPart<T>(part, count), parts);
  } else if (order > 0) {
    // b op(l) is the transpose of op(l)ᵀ bᵀ.
    halve<T>(solve, right !== transposed, order, count, l, ldl, b, right ? size<T>() : ldb, right ? ldb : size<T>(), right);
  }
}

/** The lines of b across the triangle are independent. */
// biome-ignore format: as above
function triangularPart<T>(part: i32, parts: i32): void {
  const job = changetype<TriangularJob>(OPERANDS);
  const right = job.right;
  const first = cut(right ? job.m : job.n, <f64>part / parts);
  const count = cut(right ? job.m : job.n, <f64>(part + 1) / parts) - first;
  triangular<T>(
    job.solve, right, job.transposed, right ? count : job.m, right ? job.n : count,
    job.l, job.ldl, job.b + first * (right ? job.ldb : size<T>()), job.ldb,
  );
}

/** Applies l, or lᵀ if `upper`, from the left to the m×n matrix b. `flipped` says that its columns are contiguous. */
// biome-ignore format: as above
function halve<T>(
  solve: bool, upper: bool, m: i32, n: i32, l: usize, ldl: i32, b: usize, bi: i32, bj: i32, flipped: bool,
): void {
  const li = upper ? size<T>() : ldl;
  const lk = upper ? ldl : size<T>();
  if (m <= LEAF) {
    const width = 2 * tileColumns<T>();
    for (let j = 0; j < n; j += width) leaf<T>(solve, upper, m, min(width, n - j), l, li, lk, b + j * bj, bi, bj);
    return;
  }
  const h = half(m);
  const l21 = l + h * ldl;
  const l22 = l21 + h * size<T>();
  const b2 = b + h * bi;
  // One half feeds the other. A solve finishes the feeding half first; a product must leave it for last.
  const topFirst = solve !== upper;
  const source = upper ? b2 : b;
  const target = upper ? b : b2;
  const rows = upper ? h : m - h;
  const sign: f64 = solve ? -1 : 1;
  halve<T>(solve, upper, topFirst ? h : m - h, n, topFirst ? l : l22, ldl, topFirst ? b : b2, bi, bj, flipped);
  if (flipped) product<T>(n, rows, m - rows, sign, source, bj, bi, l21, lk, li, 1, target, bj, FULL);
  else product<T>(rows, n, m - rows, sign, l21, li, lk, source, bi, bj, 1, target, bi, FULL);
  halve<T>(solve, upper, topFirst ? m - h : h, n, topFirst ? l22 : l, ldl, topFirst ? b2 : b, bi, bj, flipped);
}

/** Substitution on a packed copy of at most two tiles' width of b. */
// biome-ignore format: as above
function leaf<T>(solve: bool, upper: bool, m: i32, n: i32, l: usize, li: i32, lk: i32, b: usize, bi: i32, bj: i32): void {
  const width = tileColumns<T>();
  const second = LEAF * TILE_BYTES;
  pack<T>(width, min(width, n), m, b, bj, bi, scratch);
  pack<T>(width, max(0, n - width), m, b + width * bj, bj, bi, scratch + second);
  for (let step = 0; step < m; step++) {
    const i = solve !== upper ? step : m - 1 - step;
    const own = scratch + i * TILE_BYTES;
    const pivot = get<T>(l + i * (li + lk), 0);
    // A solve sums −b[i] + Σ l[i][k] x[k], and divides by −pivot.
    const lead = splat<T>(solve ? -1 : pivot);
    let s0 = v128.mul<T>(lead, v128.load(own));
    let s1 = v128.mul<T>(lead, v128.load(own, 16));
    let s2 = v128.mul<T>(lead, v128.load(own + second));
    let s3 = v128.mul<T>(lead, v128.load(own + second, 16));
    // Far rows come first, since the nearest has only just been stored.
    const start = upper ? m - 1 : 0;
    const entryStep = upper ? -lk : lk;
    const rowStep = upper ? -TILE_BYTES : TILE_BYTES;
    let entry = l + i * li + start * lk;
    for (let row = scratch + start * TILE_BYTES; row !== own; row += rowStep, entry += entryStep) {
      const factor = v128.load_splat<T>(entry);
      s0 = madd<T>(factor, v128.load(row), s0);
      s1 = madd<T>(factor, v128.load(row, 16), s1);
      s2 = madd<T>(factor, v128.load(row, LEAF * TILE_BYTES), s2);
      s3 = madd<T>(factor, v128.load(row, LEAF * TILE_BYTES + VECTOR), s3);
    }
    const last = splat<T>(solve ? -1 / pivot : 1);
    v128.store(own, v128.mul<T>(last, s0));
    v128.store(own, v128.mul<T>(last, s1), 16);
    v128.store(own + second, v128.mul<T>(last, s2));
    v128.store(own + second, v128.mul<T>(last, s3), 16);
  }
  unpack<T>(min(width, n), m, scratch, b, bj, bi);
  unpack<T>(n - width, m, scratch + second, b + width * bj, bj, bi);
}

/** The inverse of `pack`, at the width of a tile. */
function unpack<T>(count: i32, k: i32, from: usize, to: usize, across: i32, along: i32): void {
  if (count === 2 * lanes<T>() && across === size<T>()) {
    for (; k > 0; k--, from += TILE_BYTES, to += along) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
    return;
  }
  for (; count > 0; count--, from += size<T>(), to += across) {
    for (let i = 0; i < k; i++) store<T>(to + i * along, load<T>(from + i * TILE_BYTES));
  }
}
