/** Arithmetic on runs of neighbouring entries. Compiled loops get it with SIMD, from kernels/loops/runs.ts. */
import type { Int, Real } from './numbers.js';

/** out[at…] += factor × a[from…], for `length` entries. */
export function addRun(out: Float64Array, at: Int, length: Int, factor: Real, a: Float64Array, from: Int): void {
  for (let i = 0; i < length; i++) out[at + i] += factor * a[from + i];
}

/** The same for each of `count` factors, with runs of a that begin `stride` apart. */
// biome-ignore format: a BLAS signature reads best on one line
export function addRuns(
  out: Float64Array, at: Int, length: Int, factors: Float64Array, count: Int, a: Float64Array, from: Int, stride: Int,
): void {
  for (let k = 0; k < count; k++) addRun(out, at, length, factors[k], a, from + k * stride);
}

export function dotRuns(a: Float64Array, from: Int, length: Int, b: Float64Array, at: Int): Real {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[from + i] * b[at + i];
  return sum;
}

/** The same for `count` runs of a that begin `stride` apart. */
// biome-ignore format: as above
export function dotEachRun(
  out: Float64Array, count: Int, a: Float64Array, from: Int, stride: Int, length: Int, b: Float64Array, at: Int,
): void {
  for (let k = 0; k < count; k++) out[k] = dotRuns(a, from + k * stride, length, b, at);
}
