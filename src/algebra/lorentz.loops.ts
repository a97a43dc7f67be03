/** The algebra of `count` second-order cones, whose coordinates begin at `starts`. It serves the CPU's `LorentzMap`. */
import type { Int, Real } from './loops/numbers.js';

const HALF_ROOT: Real = Math.SQRT1_2;

// biome-ignore format: the signature reads best on one line
export function balanceCones(
  count: Int, starts: Int32Array, x: Float64Array, s: Float64Array,
  root: Float64Array, square: Float64Array, v: Float64Array, eigenvalues: Float64Array,
): void {
  for (let cone = 0; cone < count; cone++) {
    const at = starts[cone];
    const end = starts[cone + 1];
    const xSize = hyperbolicNorm(x, at, end);
    const sSize = hyperbolicNorm(s, at, end);
    const x0 = x[at] / xSize;
    const s0 = s[at] / sSize;
    // With x and s scaled to unit determinant, the scaling point is (x + J s)/(2 gamma), and v₀ = gamma.
    const gamma = Math.sqrt((1 + x0 * s0 + tailDot(x, s, at, end) / xSize / sSize) / 2);
    const ratio = Math.sqrt(xSize / sSize);
    const size = Math.sqrt(xSize) * Math.sqrt(sSize);
    square[at] = (ratio * (x0 + s0)) / (2 * gamma);
    root[at] = Math.sqrt((square[at] + ratio) / 2);
    v[at] = size * gamma;
    for (let k = at + 1; k < end; k++) {
      square[k] = (ratio * (x[k] / xSize - s[k] / sSize)) / (2 * gamma);
      root[k] = square[k] / (2 * root[at]);
      v[k] = (size * (((gamma + s0) * x[k]) / xSize + ((gamma + x0) * s[k]) / sSize)) / (x0 + s0 + 2 * gamma);
    }
    const larger = v[at] + Math.sqrt(tailDot(v, v, at, end));
    eigenvalues[2 * cone] = larger * HALF_ROOT;
    eigenvalues[2 * cone + 1] = (size / larger) * size * HALF_ROOT;
  }
}

export function applyQuadratic(
  count: Int,
  starts: Int32Array,
  out: Float64Array,
  w: Float64Array,
  u: Float64Array,
): void {
  for (let cone = 0; cone < count; cone++) {
    const at = starts[cone];
    const end = starts[cone + 1];
    let along: Real = 0;
    let squares: Real = 0;
    for (let k = at + 1; k < end; k++) {
      along += w[k] * u[k];
      squares += w[k] * w[k];
    }
    const twice = 2 * (w[at] * u[at] + along);
    const length = Math.sqrt(squares);
    const det = (w[at] - length) * (w[at] + length);
    out[at] = twice * w[at] - det * u[at];
    for (let k = at + 1; k < end; k++) out[k] = twice * w[k] + det * u[k];
  }
}

export function composeCones(
  count: Int,
  starts: Int32Array,
  out: Float64Array,
  v: Float64Array,
  values: Float64Array,
): void {
  for (let cone = 0; cone < count; cone++) {
    const at = starts[cone];
    const end = starts[cone + 1];
    const length = Math.sqrt(tailDot(v, v, at, end));
    const spread = (values[2 * cone] - values[2 * cone + 1]) * HALF_ROOT;
    out[at] = (values[2 * cone] + values[2 * cone + 1]) * HALF_ROOT;
    for (let k = at + 1; k < end; k++) out[k] = length > 0 ? spread * (v[k] / length) : 0;
    if (length === 0) out[at + 1] = spread;
  }
}

// biome-ignore format: as above
export function divideConeProducts(
  count: Int, starts: Int32Array, out: Float64Array, a: Float64Array, b: Float64Array, v: Float64Array,
): void {
  for (let cone = 0; cone < count; cone++) {
    const at = starts[cone];
    const end = starts[cone + 1];
    const head = a[at] * b[at] + tailDot(a, b, at, end);
    const overlap = a[at] * tailDot(v, b, at, end) + b[at] * tailDot(v, a, at, end);
    out[at] = (v[at] * head - overlap) / determinant(v, at, end);
    for (let k = at + 1; k < end; k++) out[k] = (a[at] * b[k] + b[at] * a[k] - out[at] * v[k]) / v[at];
  }
}

export function leastConeRatio(count: Int, starts: Int32Array, d: Float64Array, v: Float64Array): Real {
  let least: Real = Infinity;
  for (let cone = 0; cone < count; cone++) {
    const at = starts[cone];
    const end = starts[cone + 1];
    // The hyperbolic rotation that takes v to the cone's axis takes d to (head, tail).
    const size = hyperbolicNorm(v, at, end);
    const head = (v[at] * d[at] - tailDot(v, d, at, end)) / size;
    const along = (head + d[at]) / (v[at] + size);
    let tail: Real = 0;
    for (let k = at + 1; k < end; k++) tail += (d[k] - along * v[k]) * (d[k] - along * v[k]);
    least = Math.min(least, (head - Math.sqrt(tail)) / size);
  }
  return least;
}

function tailDot(a: Float64Array, b: Float64Array, at: Int, end: Int): Real {
  let sum: Real = 0;
  for (let k = at + 1; k < end; k++) sum += a[k] * b[k];
  return sum;
}

export function determinant(u: Float64Array, at: Int, end: Int): Real {
  const length = Math.sqrt(tailDot(u, u, at, end));
  return (u[at] - length) * (u[at] + length);
}

/** √det(u) inside the cone, and NaN elsewhere. */
function hyperbolicNorm(u: Float64Array, at: Int, end: Int): Real {
  const det = determinant(u, at, end);
  return u[at] > 0 && det > 0 ? Math.sqrt(det) : NaN;
}
