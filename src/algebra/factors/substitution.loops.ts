/** Solves in place with the panels of a factor. */
import { greater, type Int, lesser } from '../loops/numbers.js';
import { addRuns, dotEachRun } from '../loops/runs.js';
import { listLength } from '../ordering/pattern.loops.js';
import { type Factor, SHORT_RUN } from './ldl.loops.js';
import { panelWidth } from './supernodes.loops.js';

/** The columns that go through the rows below them in one pass. */
const TOGETHER: Int = 4;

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
  const entries = factor.entries;
  const work = factor.product;
  const multiples = factor.scaled;
  const indices = shape.rows.indices;
  const top = shape.rows.starts[s];
  const width = panelWidth(shape, s);
  const height = listLength(shape.rows, s);
  for (let r = 0; r < height; r++) work[r] = x[indices[top + r]];
  for (let first = 0; first < width; first += TOGETHER) {
    const end = lesser(first + TOGETHER, width);
    const from = shape.offsets[s] + first * height;
    for (let c = first, at = from; c < end; c++, at += height) {
      const multiple = -work[c];
      multiples[c - first] = multiple;
      for (let r = c + 1; r < end; r++) work[r] += multiple * entries[at + r];
    }
    addRuns(work, end, height - end, multiples, end - first, entries, from + end, height);
  }
  for (let r = 0; r < height; r++) x[indices[top + r]] = work[r];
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
  const entries = factor.entries;
  const pivots = factor.pivots;
  const work = factor.product;
  const known = factor.scaled;
  const indices = shape.rows.indices;
  const j = shape.firstColumn[s];
  const width = panelWidth(shape, s);
  const height = listLength(shape.rows, s);
  for (let r = width, top = shape.rows.starts[s]; r < height; r++) work[r] = x[indices[top + r]];
  for (let end = width; end > 0; end -= TOGETHER) {
    const first = greater(end - TOGETHER, 0);
    const top = shape.offsets[s];
    dotEachRun(known, end - first, entries, top + first * height + end, height, height - end, work, end);
    for (let c = end - 1; c >= first; c--) {
      let rest = x[j + c] / pivots[j + c] - known[c - first];
      for (let r = end - 1; r > c; r--) rest -= entries[top + c * height + r] * work[r];
      work[c] = rest;
      x[j + c] = rest;
    }
  }
}
