// src/algebra/loops/runs.ts, with SIMD.

function address(array: Entries<f64>, i: i32): usize {
  return changetype<usize>(array) + ((<usize>i) << 3);
}

export function addRun(out: Entries<f64>, at: i32, length: i32, factor: f64, a: Entries<f64>, from: i32): void {
  const f = f64x2.splat(factor);
  let y = address(out, at);
  let x = address(a, from);
  for (; length >= 4; length -= 4, x += 32, y += 32) {
    v128.store(y, f64x2.add(v128.load(y), f64x2.mul(f, v128.load(x))));
    v128.store(y, f64x2.add(v128.load(y, 16), f64x2.mul(f, v128.load(x, 16))), 16);
  }
  for (; length > 0; length--, x += 8, y += 8) store<f64>(y, load<f64>(y) + factor * load<f64>(x));
}

/** Four runs at a time share each load and store of out. */
// biome-ignore format: a BLAS signature reads best on one line
export function addRuns(
  out: Entries<f64>, at: i32, length: i32, factors: Entries<f64>, count: i32, a: Entries<f64>, from: i32, stride: i32,
): void {
  const step = (<usize>stride) << 3;
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    const f0 = f64x2.splat(factors[k]);
    const f1 = f64x2.splat(factors[k + 1]);
    const f2 = f64x2.splat(factors[k + 2]);
    const f3 = f64x2.splat(factors[k + 3]);
    let y = address(out, at);
    let x = address(a, from + k * stride);
    for (const end = address(out, at + (length & ~1)); y < end; x += 16, y += 16) {
      const low = f64x2.add(f64x2.mul(f0, v128.load(x)), f64x2.mul(f1, v128.load(x + step)));
      const high = f64x2.add(f64x2.mul(f2, v128.load(x + 2 * step)), f64x2.mul(f3, v128.load(x + 3 * step)));
      v128.store(y, f64x2.add(v128.load(y), f64x2.add(low, high)));
    }
    if (length & 1) {
      const low = factors[k] * load<f64>(x) + factors[k + 1] * load<f64>(x + step);
      const high = factors[k + 2] * load<f64>(x + 2 * step) + factors[k + 3] * load<f64>(x + 3 * step);
      store<f64>(y, load<f64>(y) + (low + high));
    }
  }
  for (; k < count; k++) addRun(out, at, length, factors[k], a, from + k * stride);
}

export function dotRuns(a: Entries<f64>, from: i32, length: i32, b: Entries<f64>, at: i32): f64 {
  let x = address(a, from);
  let y = address(b, at);
  let low = f64x2.splat(0);
  let high = low;
  for (; length >= 4; length -= 4, x += 32, y += 32) {
    low = f64x2.add(low, f64x2.mul(v128.load(x), v128.load(y)));
    high = f64x2.add(high, f64x2.mul(v128.load(x, 16), v128.load(y, 16)));
  }
  let sum = total(f64x2.add(low, high));
  for (; length > 0; length--, x += 8, y += 8) sum += load<f64>(x) * load<f64>(y);
  return sum;
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Four runs at a time share each load of b. */
// biome-ignore format: as above
export function dotEachRun(
  out: Entries<f64>, count: i32, a: Entries<f64>, from: i32, stride: i32, length: i32, b: Entries<f64>, at: i32,
): void {
  const step = (<usize>stride) << 3;
  let k = 0;
  for (; k + 4 <= count; k += 4) {
    let x = address(a, from + k * stride);
    let y = address(b, at);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (const end = address(b, at + (length & ~1)); y < end; x += 16, y += 16) {
      const pair = v128.load(y);
      s0 = f64x2.add(s0, f64x2.mul(pair, v128.load(x)));
      s1 = f64x2.add(s1, f64x2.mul(pair, v128.load(x + step)));
      s2 = f64x2.add(s2, f64x2.mul(pair, v128.load(x + 2 * step)));
      s3 = f64x2.add(s3, f64x2.mul(pair, v128.load(x + 3 * step)));
    }
    out[k] = total(s0) + (length & 1 ? load<f64>(y) * load<f64>(x) : 0);
    out[k + 1] = total(s1) + (length & 1 ? load<f64>(y) * load<f64>(x + step) : 0);
    out[k + 2] = total(s2) + (length & 1 ? load<f64>(y) * load<f64>(x + 2 * step) : 0);
    out[k + 3] = total(s3) + (length & 1 ? load<f64>(y) * load<f64>(x + 3 * step) : 0);
  }
  for (; k < count; k++) out[k] = dotRuns(a, from + k * stride, length, b, at);
}
