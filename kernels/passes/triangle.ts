// On a lower triangle whose rows lie anywhere. src/algebra/triangle-passes.ts defines these passes.

import { List, splat } from '../simd';
import { cut, OPERANDS, partsFor, share } from '../team';

const LANES: i32 = 16;
/** Rows of traces that stay in cache while each lane takes its turn. */
const CHUNK: i32 = 64;
const NEGLIGIBLE: f32 = 1e-12;
/** An entry that is read and written costs about this many multiply-adds. */
const ENTRY_WORK: f64 = 8;

@unmanaged
class TriangleJob {
  first: i32;
  count: i32;
  rows: List<usize>;
  owners: List<i32>;
  values: List<f64>;
}

// biome-ignore format: a BLAS signature reads best on one line
export function addLanes(
  size: i32, rows: List<usize>, first: i32, count: i32, owners: List<i32>, traces: List<f64>,
): void {
  const parts = partsFor(ENTRY_WORK * count * first, first / CHUNK);
  if (parts <= 1) {
    addRange(size, rows, first, count, owners, traces, 0, first + count);
    return;
  }
  const job = changetype<TriangleJob>(OPERANDS);
  job.first = first;
  job.count = count;
  job.rows = rows;
  job.owners = owners;
  job.values = traces;
  if (size === 8) share((part, total) => addPart(8, part, total), parts);
  else share((part, total) => addPart(4, part, total), parts);
}

function addPart(size: i32, part: i32, parts: i32): void {
  const job = changetype<TriangleJob>(OPERANDS);
  const from = cut(job.first + job.count, <f64>part / parts);
  const to = cut(job.first + job.count, <f64>(part + 1) / parts);
  addRange(size, job.rows, job.first, job.count, job.owners, job.values, from, to);
}

// biome-ignore format: as above
function addRange(
  size: i32, rows: List<usize>, first: i32, count: i32, owners: List<i32>, traces: List<f64>, from: i32, to: i32,
): void {
  for (let chunk = from; chunk < to; chunk += CHUNK) {
    for (let lane = 0; lane < count; lane++) {
      const end = min(min(chunk + CHUNK, to), first + lane + 1);
      if (size === 8) addRow<f64>(rows, owners[first + lane], owners, traces.from(lane), chunk, end);
      else addRow<f32>(rows, owners[first + lane], owners, traces.from(lane), chunk, end);
    }
  }
}

function addRow<T>(rows: List<usize>, i: i32, owners: List<i32>, lane: List<f64>, from: i32, to: i32): void {
  const row = rows[i];
  for (let other = from; other < to; other++) {
    const j = owners[other];
    const at = j <= i ? row + j * sizeof<T>() : rows[j] + i * sizeof<T>();
    store<T>(at, <T>(<f64>load<T>(at) + lane[other * LANES]));
  }
}

export function scaleRows(size: i32, rows: List<usize>, n: i32, scales: List<f64>): void {
  const parts = partsFor((ENTRY_WORK * n * n) / 8, n / CHUNK);
  if (parts <= 1) {
    scaleEvery(size, rows, n, scales, 0, 1);
    return;
  }
  const job = changetype<TriangleJob>(OPERANDS);
  job.count = n;
  job.rows = rows;
  job.values = scales;
  if (size === 8) share((part, total) => scalePart(8, part, total), parts);
  else share((part, total) => scalePart(4, part, total), parts);
}

function scalePart(size: i32, part: i32, parts: i32): void {
  const job = changetype<TriangleJob>(OPERANDS);
  scaleEvery(size, job.rows, job.count, job.values, part, parts);
}

function scaleEvery(size: i32, rows: List<usize>, n: i32, scales: List<f64>, first: i32, step: i32): void {
  for (let i = first; i < n; i += step) {
    if (size === 8) scaleRow<f64>(i + 1, rows[i], scales[i], changetype<usize>(scales));
    else scaleRow<f32>(i + 1, rows[i], scales[i], changetype<usize>(scales));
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
