// The matrix product, on which all other work of order n³ rests. An operand is an address and a stride per index,
// so that transposing is swapping its strides.

import { size } from './simd';
import { cut, OPERANDS, partsFor, scratch, share } from './team';
import { mergeTile, pack, packBlock, packedTile, stridedTile, TILE_BYTES, TILE_ROWS, tileColumns } from './tile';
import { scale } from './vector';

/** As `diagonal`: compute every entry. */
export const FULL: i32 = 1 << 30;

/** A panel of a stays in the first cache, a block of b in the second, and a block of a in the third. */
const DEPTH: i32 = 256;
const BLOCK_COLUMN_BYTES: i32 = 768;
const BLOCK_ROWS: i32 = 1024;
/** Below this many rows or columns, an entry of the other operand is used too seldom to repay packing both. */
const THIN: i32 = 32;

/** The layout of a thread's scratch memory. The first page is left to triangular leaves. */
const EDGE_TILE: i32 = 4096;
const PACKED_B: i32 = EDGE_TILE + TILE_ROWS * TILE_BYTES;
const PACKED_A: i32 = PACKED_B + DEPTH * BLOCK_COLUMN_BYTES;
export const SCRATCH_BYTES: i32 = PACKED_A + DEPTH * BLOCK_ROWS * 8;

@unmanaged
class ProductJob {
  alpha: f64;
  beta: f64;
  m: i32;
  n: i32;
  k: i32;
  a: usize;
  ai: i32;
  ak: i32;
  b: usize;
  bk: i32;
  bj: i32;
  c: usize;
  ldc: i32;
  diagonal: i32;
}

/** c = alpha a b + beta c, on the entries of the m×n matrix c with j ≤ i + `diagonal`. */
// biome-ignore format: operands read best in groups
export function product<T>(
  m: i32, n: i32, k: i32, alpha: f64, a: usize, ai: i32, ak: i32, b: usize, bk: i32, bj: i32,
  beta: f64, c: usize, ldc: i32, diagonal: i32,
): void {
  if (m === 0 || n === 0) return;
  if (k === 0 || alpha === 0) {
    for (let i = 0; i < m; i++) scale<T>(min(n, i + diagonal + 1), beta, c + i * ldc);
    return;
  }
  const parts = partsFor((diagonal === FULL ? 1.0 : 0.5) * m * n * k, max(m, n) / 48);
  if (parts > 1) {
    const job = changetype<ProductJob>(OPERANDS);
    job.m = m; job.n = n; job.k = k; job.alpha = alpha;
    job.a = a; job.ai = ai; job.ak = ak;
    job.b = b; job.bk = bk; job.bj = bj;
    job.beta = beta; job.c = c; job.ldc = ldc; job.diagonal = diagonal;
    share((part, count) => productPart<T>(part, count), parts);
    return;
  }
  for (let p = 0; p < k; p += DEPTH, a += DEPTH * ak, b += DEPTH * bk, beta = 1) {
    const depth = min(DEPTH, k - p);
    if (min(m, n) <= THIN && max(m, n) * depth <= THIN * DEPTH) {
      smallProduct<T>(m, n, depth, alpha, a, ai, ak, b, bk, bj, beta, c, ldc, diagonal);
      continue;
    }
    for (let i = 0; i < m; i += BLOCK_ROWS) {
      const rows = min(BLOCK_ROWS, m - i);
      const columns = min(n, i + rows + diagonal);
      blockProduct<T>(rows, columns, depth, alpha, a + i * ai, ai, ak, b, bk, bj, beta, c + i * ldc, ldc, diagonal + i);
    }
  }
}

/** Cuts the longer side evenly, or a triangle into bands of equal area. */
// biome-ignore format: as above
function productPart<T>(part: i32, parts: i32): void {
  const job = changetype<ProductJob>(OPERANDS);
  const from = <f64>part / parts;
  const to = <f64>(part + 1) / parts;
  const full = job.diagonal === FULL;
  const byRows = !full || job.m >= job.n;
  const i = byRows ? cut(job.m, full ? from : sqrt(from)) : 0;
  const j = byRows ? 0 : cut(job.n, from);
  const m = byRows ? cut(job.m, full ? to : sqrt(to)) - i : job.m;
  const n = byRows ? job.n : cut(job.n, to) - j;
  product<T>(
    m, n, job.k, job.alpha, job.a + i * job.ai, job.ai, job.ak, job.b + j * job.bj, job.bk, job.bj,
    job.beta, job.c + i * job.ldc + j * size<T>(), job.ldc, job.diagonal + i,
  );
}

// biome-ignore format: as above
function blockProduct<T>(
  m: i32, n: i32, k: i32, alpha: f64, a: usize, ai: i32, ak: i32, b: usize, bk: i32, bj: i32,
  beta: f64, c: usize, ldc: i32, diagonal: i32,
): void {
  const blockColumns = BLOCK_COLUMN_BYTES / size<T>();
  packBlock<T>(TILE_ROWS, m, k, a, ai, ak, scratch + PACKED_A);
  for (let first = 0; first < n; first += blockColumns) {
    const columns = min(blockColumns, n - first);
    packBlock<T>(tileColumns<T>(), columns, k, b + first * bj, bj, bk, scratch + PACKED_B);
    for (let i = 0; i < m; i += TILE_ROWS) {
      const rows = min(TILE_ROWS, m - i);
      const packedA = scratch + PACKED_A + i * k * size<T>();
      tileRow<T>(rows, columns, k, alpha, packedA, beta, c + i * ldc + first * size<T>(), ldc, diagonal + i - first);
    }
  }
}

/** One panel of a against the packed block of b. */
function tileRow<T>(
  rows: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  beta: f64,
  c: usize,
  ldc: i32,
  diagonal: i32,
): void {
  const width = tileColumns<T>();
  let b = scratch + PACKED_B;
  for (let j = 0; j < min(n, rows + diagonal); j += width, b += k * TILE_BYTES, c += TILE_BYTES) {
    if (rows === TILE_ROWS && j + width <= min(n, diagonal + 1)) {
      packedTile<T>(k, alpha, a, b, beta, c, ldc);
    } else {
      packedTile<T>(k, alpha, a, b, 0, scratch + EDGE_TILE, TILE_BYTES);
      mergeTile<T>(rows, min(width, n - j), diagonal - j, scratch + EDGE_TILE, beta, c, ldc);
    }
  }
}

/** Reads a where it lies, and b too wherever its rows fill a tile. */
// biome-ignore format: as above
function smallProduct<T>(
  m: i32, n: i32, k: i32, alpha: f64, a: usize, ai: i32, ak: i32, b: usize, bk: i32, bj: i32,
  beta: f64, c: usize, ldc: i32, diagonal: i32,
): void {
  const width = tileColumns<T>();
  for (let j = 0; j < n; j += width, b += width * bj, c += TILE_BYTES) {
    const columns = min(width, n - j);
    const inPlace = columns === width && bj === size<T>();
    const panel = inPlace ? b : scratch + PACKED_B;
    const step = inPlace ? bk : TILE_BYTES;
    if (!inPlace) pack<T>(width, columns, k, b, bj, bk, panel);
    for (let i = max(0, j - diagonal); i < m; i += TILE_ROWS) {
      const rows = min(TILE_ROWS, m - i);
      if (columns === width && j + width <= i + diagonal + 1) {
        stridedTile<T>(rows, k, alpha, a + i * ai, ai, ak, panel, step, beta, c + i * ldc, ldc);
      } else {
        stridedTile<T>(rows, k, alpha, a + i * ai, ai, ak, panel, step, 0, scratch + EDGE_TILE, TILE_BYTES);
        mergeTile<T>(rows, columns, diagonal + i - j, scratch + EDGE_TILE, beta, c + i * ldc, ldc);
      }
    }
  }
}
