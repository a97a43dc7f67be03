// Between square matrices, whose rows lie n apart, and their samples on a list of slots.

import { List, madd, sumLanes } from '../simd';

const LANES: i32 = 16;

// biome-ignore format: a BLAS signature reads best on one line
export function sample(
  size: i32, count: i32, rows: List<i32>, columns: List<i32>, u: usize, n: i32, out: usize,
): void {
  if (size === 8) gather<f64>(count, rows, columns, n, List.at<f64>(u), List.at<f64>(out));
  else gather<f32>(count, rows, columns, n, List.at<f32>(u), List.at<f32>(out));
}

function gather<T extends number>(
  count: i32,
  rows: List<i32>,
  columns: List<i32>,
  n: i32,
  u: List<T>,
  out: List<T>,
): void {
  for (let slot = 0; slot < count; slot++) {
    const i = rows[slot];
    const j = columns[slot];
    out[slot] = <T>(u[i * n + j] + u[j * n + i]);
  }
}

// biome-ignore format: as above
export function addSample(
  size: i32, count: i32, rows: List<i32>, columns: List<i32>, values: usize, out: usize, n: i32,
): void {
  if (size === 8) scatter<f64>(count, rows, columns, n, List.at<f64>(values), List.at<f64>(out));
  else scatter<f32>(count, rows, columns, n, List.at<f32>(values), List.at<f32>(out));
}

function scatter<T extends number>(
  count: i32,
  rows: List<i32>,
  columns: List<i32>,
  n: i32,
  values: List<T>,
  out: List<T>,
): void {
  for (let slot = 0; slot < count; slot++) {
    const lower = rows[slot] * n + columns[slot];
    const upper = columns[slot] * n + rows[slot];
    const value = values[slot];
    out[lower] = <T>(out[lower] + value);
    out[upper] = <T>(out[upper] + value);
  }
}

// biome-ignore format: as above
export function sampleLanes(
  count: i32, rows: List<i32>, columns: List<i32>, terms: i32, left: usize, right: usize, out: usize,
): void {
  const down = 8 * LANES * terms;
  for (let slot = 0; slot < count; slot++) {
    const i = rows[slot] * down;
    const j = columns[slot] * down;
    // Eight lanes at a time, since V8 would spill more.
    for (let lane = 0; lane < 8 * LANES; lane += 64) {
      let s0 = f64x2.splat(0);
      let s1 = f64x2.splat(0);
      let s2 = f64x2.splat(0);
      let s3 = f64x2.splat(0);
      for (let term = lane; term < down; term += 8 * LANES) {
        let a = left + i + term;
        let b = right + j + term;
        s0 = madd<f64>(v128.load(a, 0), v128.load(b, 0), s0);
        s1 = madd<f64>(v128.load(a, 16), v128.load(b, 16), s1);
        s2 = madd<f64>(v128.load(a, 32), v128.load(b, 32), s2);
        s3 = madd<f64>(v128.load(a, 48), v128.load(b, 48), s3);
        a = left + j + term;
        b = right + i + term;
        s0 = madd<f64>(v128.load(a, 0), v128.load(b, 0), s0);
        s1 = madd<f64>(v128.load(a, 16), v128.load(b, 16), s1);
        s2 = madd<f64>(v128.load(a, 32), v128.load(b, 32), s2);
        s3 = madd<f64>(v128.load(a, 48), v128.load(b, 48), s3);
      }
      const to = out + 8 * LANES * slot + lane;
      v128.store(to, s0, 0);
      v128.store(to, s1, 16);
      v128.store(to, s2, 32);
      v128.store(to, s3, 48);
    }
  }
}

// biome-ignore format: as above
export function addProductSample(
  count: i32, rows: List<i32>, columns: List<i32>, width: i32, a: usize, b: usize, out: List<f64>,
): void {
  const even: usize = 8 * (width & ~1);
  for (let slot = 0; slot < count; slot++) {
    const ai = a + 8 * width * rows[slot];
    const aj = a + 8 * width * columns[slot];
    const bi = b + 8 * width * rows[slot];
    const bj = b + 8 * width * columns[slot];
    let lower = f64x2.splat(0);
    let upper = f64x2.splat(0);
    for (let k: usize = 0; k < even; k += 16) {
      lower = madd<f64>(v128.load(ai + k), v128.load(bj + k), lower);
      upper = madd<f64>(v128.load(aj + k), v128.load(bi + k), upper);
    }
    let sum = sumLanes<f64>(f64x2.add(lower, upper));
    if (width & 1) sum += load<f64>(ai + even) * load<f64>(bj + even) + load<f64>(aj + even) * load<f64>(bi + even);
    out[slot] = out[slot] + sum;
  }
}
