/** Solves in place with the panels of a factor. */
import type { Int } from '../loops/numbers.js';
import { addRun, addRuns, dotRuns } from '../loops/runs.js';
import { listLength } from '../ordering/pattern.loops.js';
import { type Factor, SHORT_RUN } from './ldl.loops.js';
import { panelWidth } from './supernodes.loops.js';

/** x becomes L⁻¹x. */
export function solveLower(factor: Factor, x: Float64Array): void {
  const entries = factor.entries;
  const firstColumn = factor.shape.firstColumn;
  const starts = factor.shape.rows.starts;
  const indices = factor.shape.rows.indices;
  const offsets = factor.shape.offsets;
  for (let s = 0, count = factor.shape.count; s < count; s++) {
    const first = firstColumn[s];
    const width = firstColumn[s + 1] - first;
    const top = starts[s];
    const end = starts[s + 1];
    if (width > 2 && end - top > 2 * SHORT_RUN) solveLowerByRuns(factor, s, x);
    else {
      for (let c = 0, at = offsets[s] - top; c < width; c++, at += end - top) {
        const known = x[first + c];
        for (let k = top + c + 1; k < end; k++) x[indices[k]] -= entries[at + k] * known;
      }
    }
  }
}

function solveLowerByRuns(factor: Factor, s: Int, x: Float64Array): void {
  const shape = factor.shape;
  const work = factor.product;
  const indices = shape.rows.indices;
  const first = shape.firstColumn[s];
  const width = panelWidth(shape, s);
  const height = listLength(shape.rows, s);
  for (let c = 0, at = shape.offsets[s] + 1; c < width; c++, at += height + 1) {
    factor.scaled[c] = x[first + c];
    addRun(x, first + c + 1, width - c - 1, -x[first + c], factor.entries, at);
  }
  const below = height - width;
  for (let r = 0; r < below; r++) work[r] = 0;
  addRuns(work, 0, below, factor.scaled, width, factor.entries, shape.offsets[s] + width, height);
  for (let r = 0, k = shape.rows.starts[s] + width; r < below; r++, k++) x[indices[k]] -= work[r];
}

/** x becomes (D Lᵀ)⁻¹x. */
export function solveUpper(factor: Factor, x: Float64Array): void {
  const entries = factor.entries;
  const pivots = factor.pivots;
  const firstColumn = factor.shape.firstColumn;
  const starts = factor.shape.rows.starts;
  const indices = factor.shape.rows.indices;
  const offsets = factor.shape.offsets;
  for (let s = factor.shape.count - 1; s >= 0; s--) {
    const first = firstColumn[s];
    const width = firstColumn[s + 1] - first;
    const top = starts[s];
    const end = starts[s + 1];
    if (width > 2 && end - top > 2 * SHORT_RUN) solveUpperByRuns(factor, s, x);
    else {
      for (let c = width - 1; c >= 0; c--) {
        const at = offsets[s] + c * (end - top) - top;
        let rest = x[first + c] / pivots[first + c];
        for (let k = end - 1; k > top + c; k--) rest -= entries[at + k] * x[indices[k]];
        x[first + c] = rest;
      }
    }
  }
}

function solveUpperByRuns(factor: Factor, s: Int, x: Float64Array): void {
  const shape = factor.shape;
  const work = factor.product;
  const indices = shape.rows.indices;
  const first = shape.firstColumn[s];
  const width = panelWidth(shape, s);
  const height = listLength(shape.rows, s);
  for (let r = width, k = shape.rows.starts[s]; r < height; r++) work[r] = x[indices[k + r]];
  for (let c = width - 1; c >= 0; c--) {
    const known = dotRuns(factor.entries, shape.offsets[s] + c * height + c + 1, height - c - 1, work, c + 1);
    work[c] = x[first + c] / factor.pivots[first + c] - known;
    x[first + c] = work[c];
  }
}
