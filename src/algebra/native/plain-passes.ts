import { LANES, type Passes } from '../passes.js';
import { addTransposedProduct } from '../sparse.js';
import { plainTrianglePasses } from './plain-triangle-passes.js';

/** The passes as plain loops, for arrays that WebAssembly cannot reach. */
export const plainPasses: Passes = {
  ...plainTrianglePasses,

  fill(n, out, value) {
    out.fill(value, 0, n);
  },

  scale(n, out, alpha, a) {
    for (let k = 0; k < n; k++) out[k] = alpha * a[k];
  },

  combine(n, out, alpha, a, beta, b) {
    for (let k = 0; k < n; k++) out[k] = alpha * a[k] + beta * b[k];
  },

  copyLower(n, out, a) {
    for (let i = 0, k = 0; i < n; i++) for (let j = 0; j < n; j++, k++) out[k] = j <= i ? a[k] : 0;
  },

  transpose(rows, columns, out, ldo, a, lda) {
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) out[j * ldo + i] = a[i * lda + j];
  },

  mirror(n, a) {
    for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) a[j * n + i] = a[i * n + j];
  },

  symmetrize(n, out, alpha, a) {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) out[i * n + j] = out[j * n + i] = (alpha / 2) * (a[i * n + j] + a[j * n + i]);
    }
  },

  multiplyRows({ starts, indices, values }, first, count, width, alpha, b, ldb, beta, c, ldc) {
    for (let i = 0; i < count; i++) {
      for (let j = 0, to = i * ldc; j < width; j++, to++) {
        let sum = 0;
        for (let k = starts[first + i]; k < starts[first + i + 1]; k++) sum += values[k] * b[indices[k] * ldb + j];
        c[to] = beta === 0 ? alpha * sum : alpha * sum + beta * c[to];
      }
    }
  },

  substitute(a, backward, width, x) {
    for (let step = 0; step < a.rows; step++) {
      const i = backward ? a.rows - 1 - step : step;
      plainPasses.multiplyRows(a, i, 1, width, 1, x, width, 0, x.subarray(i * width), width);
    }
  },

  spreadRows(a, y, out) {
    addTransposedProduct(out, 1, a, y);
  },

  sample({ rows, columns }, count, u, ldu, out) {
    for (let k = 0; k < count; k++) out[k] = u[rows[k] * ldu + columns[k]] + u[columns[k] * ldu + rows[k]];
  },

  addSample({ rows, columns }, values, out, ldo) {
    for (let k = 0; k < rows.length; k++) {
      out[rows[k] * ldo + columns[k]] += values[k];
      out[columns[k] * ldo + rows[k]] += values[k];
    }
  },

  sampleLanes({ rows, columns }, count, terms, left, right, out) {
    const width = terms * LANES;
    out.fill(0, 0, count * LANES);
    for (let slot = 0; slot < count; slot++) {
      const i = rows[slot] * width;
      const j = columns[slot] * width;
      for (let k = 0; k < width; k++)
        out[slot * LANES + (k % LANES)] += left[i + k] * right[j + k] + left[j + k] * right[i + k];
    }
  },

  addProductSample({ rows, columns }, count, width, a, b, out) {
    for (let slot = 0; slot < count; slot++) {
      const i = rows[slot];
      const j = columns[slot];
      for (let k = 0; k < width; k++)
        out[slot] += a[i * width + k] * b[j * width + k] + a[j * width + k] * b[i * width + k];
    }
  },
};
