// On a lower triangle whose rows lie anywhere. src/algebra/triangle-passes.ts defines these passes.

import { List, splat } from '../simd';
import { OPERANDS, partsFor, share } from '../team';
import { highs, lows } from './transposing';

export const LANES: i32 = 16;
/** Rows of traces that stay in cache while each lane takes its turn. */
export const CHUNK: i32 = 64;
const NEGLIGIBLE: f32 = 1e-12;
/** An entry that is read and written costs about this many multiply-adds. */
export const ENTRY_WORK: f64 = 4;

// biome-ignore format: a BLAS signature reads best on one line
export function addLanes(
  size: i32, rows: List<usize>, first: i32, count: i32, owners: List<i32>, traces: List<f64>,
): void {
  for (let from = 0; from < first + count; from += CHUNK)
    addChunk(size, rows, first, count, owners, traces.from(from * LANES), from);
}

/** The same for the rows of traces from `from` on, up to `CHUNK` of them, with which `chunk` begins. */
// biome-ignore format: as above
export function addChunk(
  size: i32, rows: List<usize>, first: i32, count: i32, owners: List<i32>, chunk: List<f64>, from: i32,
): void {
  const lowest = owners[from];
  let consecutive = from + CHUNK <= first;
  for (let k = 1; consecutive && k < CHUNK; k++) consecutive = owners[from + k] === lowest + k;
  for (let lane = 0; lane < count; lane++) {
    const i = owners[first + lane];
    if (consecutive && lane + 1 < count && min(i, owners[first + lane + 1]) > lowest) {
      const upper = rows[i] + lowest * size;
      const lower = rows[owners[first + lane + 1]] + lowest * size;
      if (size === 8) addDoubles(upper, lower, changetype<usize>(chunk.from(lane)));
      else addSingles(upper, lower, changetype<usize>(chunk.from(lane)));
      lane++;
      continue;
    }
    const length = min(CHUNK, first + lane + 1 - from);
    if (size === 8) addScattered<f64>(rows, i, length, owners.from(from), chunk.from(lane));
    else addScattered<f32>(rows, i, length, owners.from(from), chunk.from(lane));
  }
}

/** Adds two lanes of a chunk to stretches of two rows. */
function addDoubles(upper: usize, lower: usize, lanes: usize): void {
  for (let at = 0; at < 8 * CHUNK; at += 16) {
    const a = v128.load(lanes + at * LANES);
    const b = v128.load(lanes + at * LANES, 8 * LANES);
    v128.store(upper + at, f64x2.add(v128.load(upper + at), lows(a, b)));
    v128.store(lower + at, f64x2.add(v128.load(lower + at), highs(a, b)));
  }
}

function addSingles(upper: usize, lower: usize, lanes: usize): void {
  for (let at = 0; at < 4 * CHUNK; at += 16) {
    const from = lanes + 2 * at * LANES;
    const a = lows(singlesAt(from), singlesAt(from + 8 * LANES));
    const b = lows(singlesAt(from + 16 * LANES), singlesAt(from + 24 * LANES));
    v128.store(upper + at, f32x4.add(v128.load(upper + at), v128.shuffle<f32>(a, b, 0, 2, 4, 6)));
    v128.store(lower + at, f32x4.add(v128.load(lower + at), v128.shuffle<f32>(a, b, 1, 3, 5, 7)));
  }
}

function singlesAt(pair: usize): v128 {
  return f32x4.demote_f64x2_zero(v128.load(pair));
}

function addScattered<T>(rows: List<usize>, i: i32, length: i32, owners: List<i32>, lane: List<f64>): void {
  const row = rows[i];
  for (let k = 0; k < length; k++) {
    const j = owners[k];
    const at = j <= i ? row + j * sizeof<T>() : rows[j] + i * sizeof<T>();
    store<T>(at, <T>(load<T>(at) + <T>lane[k * LANES]));
  }
}

@unmanaged
class ScaleJob {
  size: i32;
  n: i32;
  rows: List<usize>;
  scales: List<f64>;
}

export function scaleRows(size: i32, rows: List<usize>, n: i32, scales: List<f64>): void {
  const job = changetype<ScaleJob>(OPERANDS);
  job.size = size;
  job.n = n;
  job.rows = rows;
  job.scales = scales;
  const parts = partsFor((ENTRY_WORK * n * n) / 2, n / CHUNK);
  if (parts > 1) share(scalePart, parts);
  else scalePart(0, 1);
}

function scalePart(part: i32, parts: i32): void {
  const job = changetype<ScaleJob>(OPERANDS);
  const scales = job.scales;
  for (let i = part; i < job.n; i += parts) {
    if (job.size === 8) scaleRow<f64>(i + 1, job.rows[i], scales[i], changetype<usize>(scales));
    else scaleRow<f32>(i + 1, job.rows[i], scales[i], changetype<usize>(scales));
  }
}

function scaleRow<T>(n: i32, row: usize, factor: f64, scales: usize): void {
  const factors = splat<f64>(factor);
  const least = f32x4.splat(NEGLIGIBLE);
  for (let j = 0; j + 1 < n; j += 2) {
    const at = row + j * sizeof<T>();
    const given = sizeof<T>() === 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
    const pair = f64x2.mul(f64x2.mul(given, factors), v128.load(scales + 8 * j));
    if (sizeof<T>() === 8) v128.store(at, pair);
    else {
      const singles = f32x4.demote_f64x2_zero(pair);
      v128.store64_lane(at, v128.andnot(singles, f32x4.lt(f32x4.abs(singles), least)), 0);
    }
  }
  // The odd one out is on the diagonal, and so not negligible.
  const last = row + (n - 1) * sizeof<T>();
  if (n & 1) store<T>(last, <T>(<f64>load<T>(last) * factor * factor));
}
