import type { Matrix, ProductOptions } from '../backend.js';
import type { DenseKernels } from './dense-kernels.js';
import { items } from './host-matrix.js';
import { mirror } from './square.js';

/** Roughly how many times faster a multiplication is inside a dense product than in a sparse loop. */
export const denseAdvantage = ({ name, threads }: DenseKernels): number =>
  (name === 'native' ? 14 : 4) * Math.min(threads, 4);

/** Below this order, one general product beats any cleverer route. */
const SMALL = 48;

export function multiply(kernels: DenseKernels, out: Matrix, a: Matrix, b: Matrix, options: ProductOptions): void {
  const { transposeA: ta = false, transposeB: tb = false, alpha = 1, beta = 0, symmetric, lower, sparseA } = options;
  const { rows: m, columns: n } = out;
  const k = ta ? a.rows : a.columns;
  const large = k >= SMALL;
  const plain = large && alpha === 1 && beta === 0;
  const [lefts, rights] = [items(a), items(b)];

  items(out).forEach((c, item) => {
    const left = lefts[item];
    const right = rights[item];
    if (large && sparseA && !tb && isSparse(left, (m * k) / denseAdvantage(kernels))) {
      sparseProduct(m, n, alpha, left, right, beta, c);
    } else if (plain && a === b && lower && ta && !tb) {
      c.set(left);
      kernels.lauum(n, c, n);
      if (!symmetric) mirror(n, c);
    } else if (large && symmetric && a === b && ta !== tb) {
      kernels.syrk(ta, n, k, alpha, left, a.columns, beta, c, n);
    } else if (plain && lower && lower !== 'b' && !tb) {
      c.set(right);
      kernels.trmm('left', ta, m, n, left, m, c, n);
    } else if (plain && lower && lower !== 'a' && !ta) {
      c.set(left);
      kernels.trmm('right', tb, m, n, right, n, c, n);
    } else if (large && symmetric) {
      kernels.gemmt(ta, tb, n, k, alpha, left, a.columns, right, b.columns, beta, c, n);
    } else if (n === 1) {
      kernels.gemv(ta, a.rows, a.columns, alpha, left, a.columns, right, beta, c);
    } else {
      kernels.gemm(ta, tb, m, n, k, alpha, left, a.columns, right, b.columns, beta, c, n);
    }
    if (symmetric) mirror(n, c);
  });
}

function isSparse(a: Float64Array, limit: number): boolean {
  let count = 0;
  for (let k = 0; k < a.length; k++) if (a[k] !== 0 && ++count > limit) return false;
  return true;
}

/** c = alpha a b + beta c for a square a, four rows of b at a time. */
function sparseProduct(
  m: number,
  n: number,
  alpha: number,
  a: Float64Array,
  b: Float64Array,
  beta: number,
  c: Float64Array,
): void {
  if (beta === 0) c.fill(0);
  else if (beta !== 1) for (let k = 0; k < c.length; k++) c[k] *= beta;
  const found = new Int32Array(m);
  for (let i = 0; i < m; i++) {
    const row = i * m;
    let count = 0;
    for (let j = 0; j < m; j++) if (a[row + j] !== 0) found[count++] = j;
    let t = 0;
    for (; t + 4 <= count; t += 4) {
      const j0 = found[t];
      const j1 = found[t + 1];
      const j2 = found[t + 2];
      const j3 = found[t + 3];
      const a0 = alpha * a[row + j0];
      const a1 = alpha * a[row + j1];
      const a2 = alpha * a[row + j2];
      const a3 = alpha * a[row + j3];
      for (let at = i * n, end = at + n, b0 = j0 * n, b1 = j1 * n, b2 = j2 * n, b3 = j3 * n; at < end; at++) {
        c[at] += a0 * b[b0++] + a1 * b[b1++] + a2 * b[b2++] + a3 * b[b3++];
      }
    }
    for (; t < count; t++) addRow(n, c, i * n, alpha * a[row + found[t]], b, found[t] * n);
  }
}

/** Adds `factor` times n entries of b, starting at `from`, to c, starting at `to`. */
export function addRow(n: number, c: Float64Array, to: number, factor: number, b: Float64Array, from: number): void {
  for (let j = 0; j < n; j++) c[to + j] += factor * b[from + j];
}
