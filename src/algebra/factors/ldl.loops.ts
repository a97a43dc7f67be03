/** The steps of a left-looking supernodal L D Lᵀ. They stop wherever a dense kernel would be quicker. */
import { type Int, type Real, real } from '../loops/numbers.js';
import { addRun, addRuns } from '../loops/runs.js';
import { listLength, NONE } from '../ordering/pattern.loops.js';
import { panelWidth, type Supernodes } from './supernodes.loops.js';

/** Below this many multiplications, a loop is quicker than a call to a kernel. */
const KERNEL_WORK: Real = 6000;
/** A run shorter than this gains nothing from SIMD. */
export const SHORT_RUN: Int = 6;
/** A pivot this small, relative to the terms that were summed into it, is rounding error. */
const LOST_PIVOT: Real = 1e-15;
/** What replaces it, on the same scale: large enough that the rounding errors in its column do not spread. */
const REPLACED_PIVOT: Real = 1e-12;
/** The pivot of an empty row, which makes its unknown zero. */
const EMPTY_PIVOT: Real = 1e150;

export interface Factor {
  readonly shape: Supernodes;
  /** The panels, each column by column: first of the matrix, then of L. Nothing above the diagonal is read. */
  readonly entries: Float64Array;
  readonly signs: Int32Array;
  readonly pivots: Float64Array;
  /** The sum of the absolute values of the terms in each pivot. */
  readonly magnitudes: Float64Array;
  /** The place of each row in the current panel. */
  readonly places: Int32Array;
  /** For each supernode, a linked list of the finished panels that update it next, and the row each has reached. */
  readonly firstUpdate: Int32Array;
  readonly nextUpdate: Int32Array;
  readonly cursor: Int32Array;
  /** Room for a square as wide as a panel, and for a panel. */
  readonly scaled: Float64Array;
  readonly product: Float64Array;
}

/** Moves column j of the matrix into its panel, from the diagonal down, and leaves `column` all zeros. */
export function loadColumn(factor: Factor, j: Int, column: Float64Array): void {
  const shape = factor.shape;
  const entries = factor.entries;
  const indices = shape.rows.indices;
  const s = shape.supernodeOf[j];
  const c = j - shape.firstColumn[s];
  const first = shape.rows.starts[s];
  const end = shape.rows.starts[s + 1];
  factor.magnitudes[j] = Math.abs(column[j]);
  for (let k = first + c, at = shape.offsets[s] + c * (end - first) + c; k < end; k++, at++) {
    const row = indices[k];
    entries[at] = column[row];
    column[row] = 0;
  }
}

/** Factors the panels from s on, and returns the first that needs a kernel, or else their number. */
export function factorSmallPanels(factor: Factor, s: Int): Int {
  const shape = factor.shape;
  const places = factor.places;
  const indices = shape.rows.indices;
  for (; s < shape.count; s++) {
    const first = shape.rows.starts[s];
    const height = shape.rows.starts[s + 1] - first;
    for (let r = 0; r < height; r++) places[indices[first + r]] = r;
    if (applySmallUpdates(factor, s) !== NONE || needsKernel(shape, s)) break;
    factorColumns(factor, s, height);
  }
  return s;
}

/** Whether a kernel should solve for the rows below a panel's triangle. */
export function needsKernel(shape: Supernodes, s: Int): boolean {
  const width = panelWidth(shape, s);
  return width > SHORT_RUN && real(listLength(shape.rows, s) - width) * width * width > 4 * KERNEL_WORK;
}

/** Updates panel s until a finished panel is next whose update needs a kernel. Returns that, or NONE. */
export function applySmallUpdates(factor: Factor, s: Int): Int {
  const shape = factor.shape;
  for (let finished = factor.firstUpdate[s]; finished !== NONE; finished = factor.firstUpdate[s]) {
    const span = spanOf(factor, s, finished);
    const depth = panelWidth(shape, finished);
    const height = shape.rows.starts[finished + 1] - factor.cursor[finished];
    if (depth === 1) updateByColumn(factor, s, finished, span);
    else if (real(height) * span * depth <= KERNEL_WORK) update(factor, s, finished, span);
    else return finished;
    passOn(factor, s, span);
  }
  return NONE;
}

/** How many columns of panel s a finished panel updates. */
export function spanOf(factor: Factor, s: Int, finished: Int): Int {
  const indices = factor.shape.rows.indices;
  const last = factor.shape.firstColumn[s + 1];
  const end = factor.shape.rows.starts[finished + 1];
  let k = factor.cursor[finished];
  while (k < end && indices[k] < last) k++;
  return k - factor.cursor[finished];
}

/** Sends the first panel in the list of s, which has updated it, to the next that it updates. */
export function passOn(factor: Factor, s: Int, span: Int): void {
  const finished = factor.firstUpdate[s];
  factor.firstUpdate[s] = factor.nextUpdate[finished];
  schedule(factor, finished, factor.cursor[finished] + span);
}

function schedule(factor: Factor, s: Int, cursor: Int): void {
  const shape = factor.shape;
  if (cursor === shape.rows.starts[s + 1]) return;
  const target = shape.supernodeOf[shape.rows.indices[cursor]];
  factor.cursor[s] = cursor;
  factor.nextUpdate[s] = factor.firstUpdate[target];
  factor.firstUpdate[target] = s;
}

/** Puts the first `depth` entries of row r in panel s of −L D into `scaled`, and counts them into that row's pivot. */
function scaleRow(factor: Factor, s: Int, r: Int, depth: Int): void {
  const shape = factor.shape;
  const entries = factor.entries;
  const pivots = factor.pivots;
  const scaled = factor.scaled;
  const top = shape.rows.starts[s];
  const stride = shape.rows.starts[s + 1] - top;
  let magnitude: Real = 0;
  for (let k = 0, j = shape.firstColumn[s], at = shape.offsets[s] + r; k < depth; k++, at += stride) {
    const value = entries[at] * pivots[j + k];
    scaled[k] = -value;
    magnitude += Math.abs(value * entries[at]);
  }
  factor.magnitudes[shape.rows.indices[top + r]] += magnitude;
}

/** The same for the `span` rows that a finished panel has reached, column by column. */
export function scaleSpan(factor: Factor, finished: Int, span: Int): void {
  const shape = factor.shape;
  const entries = factor.entries;
  const scaled = factor.scaled;
  const sums = factor.product;
  const from = factor.cursor[finished];
  let at = shape.offsets[finished] + from - shape.rows.starts[finished];
  for (let r = 0; r < span; r++) sums[r] = 0;
  for (let j = shape.firstColumn[finished], to = 0; j < shape.firstColumn[finished + 1]; j++, to += span) {
    const pivot = -factor.pivots[j];
    for (let r = 0; r < span; r++) {
      const entry = entries[at + r];
      scaled[to + r] = entry * pivot;
      sums[r] += Math.abs(entry * pivot * entry);
    }
    at += listLength(shape.rows, finished);
  }
  for (let r = 0; r < span; r++) factor.magnitudes[shape.rows.indices[from + r]] += sums[r];
}

/** Subtracts a finished column's share of L D Lᵀ from panel s. */
function updateByColumn(factor: Factor, s: Int, finished: Int, span: Int): void {
  const shape = factor.shape;
  const entries = factor.entries;
  const places = factor.places;
  const indices = shape.rows.indices;
  const end = shape.rows.starts[finished + 1];
  const source = shape.offsets[finished] - shape.rows.starts[finished];
  const pivot = factor.pivots[shape.firstColumn[finished]];
  const height = listLength(shape.rows, s);
  const lastPlace = places[indices[end - 1]];
  for (let k = factor.cursor[finished], last = k + span; k < last; k++) {
    const place = places[indices[k]];
    const target = shape.offsets[s] + place * height;
    const multiple = -pivot * entries[source + k];
    factor.magnitudes[indices[k]] += Math.abs(multiple * entries[source + k]);
    if (end - k >= SHORT_RUN && lastPlace - place === end - k - 1)
      addRun(entries, target + place, end - k, multiple, entries, source + k);
    else for (let r = k; r < end; r++) entries[target + places[indices[r]]] += multiple * entries[source + r];
  }
}

/** The same for a wider panel. */
function update(factor: Factor, s: Int, finished: Int, span: Int): void {
  const shape = factor.shape;
  const entries = factor.entries;
  const scaled = factor.scaled;
  const places = factor.places;
  const indices = shape.rows.indices;
  const depth = panelWidth(shape, finished);
  const top = shape.rows.starts[finished];
  const end = shape.rows.starts[finished + 1];
  const stride = end - top;
  const source = shape.offsets[finished] - top;
  const height = listLength(shape.rows, s);
  const lastPlace = places[indices[end - 1]];
  for (let k = factor.cursor[finished], last = k + span; k < last; k++) {
    const place = places[indices[k]];
    const target = shape.offsets[s] + place * height;
    const length = end - k;
    scaleRow(factor, finished, k - top, depth);
    if (length >= SHORT_RUN && lastPlace - place === length - 1) {
      addRuns(entries, target + place, length, scaled, depth, entries, source + k, stride);
    } else if (length < SHORT_RUN) {
      for (let c = 0, at = source; c < depth; c++, at += stride) {
        const multiple = scaled[c];
        for (let r = k; r < end; r++) entries[target + places[indices[r]]] += multiple * entries[at + r];
      }
    } else {
      const product = factor.product;
      for (let r = 0; r < length; r++) product[r] = 0;
      addRuns(product, 0, length, scaled, depth, entries, source + k, stride);
      for (let r = 0; r < length; r++) entries[target + places[indices[k + r]]] += product[r];
    }
  }
}

/** Adds `product`, which holds the `span` columns of a finished panel's update, to panel s. */
export function scatterProduct(factor: Factor, s: Int, finished: Int, span: Int): void {
  const entries = factor.entries;
  const product = factor.product;
  const places = factor.places;
  const indices = factor.shape.rows.indices;
  const from = factor.cursor[finished];
  const length = factor.shape.rows.starts[finished + 1] - from;
  for (let c = 0; c < span; c++) {
    const target = factor.shape.offsets[s] + places[indices[from + c]] * listLength(factor.shape.rows, s);
    for (let r = c; r < length; r++) entries[target + places[indices[from + r]]] += product[c * length + r];
  }
}

/** Factors the first `rows` rows of panel s, which has had all its updates. */
export function factorColumns(factor: Factor, s: Int, rows: Int): void {
  const shape = factor.shape;
  const entries = factor.entries;
  const width = panelWidth(shape, s);
  const height = listLength(shape.rows, s);
  const top = shape.offsets[s];
  for (let c = 0, at = top; c < width; c++, at += height + 1) {
    if (c > 0) {
      scaleRow(factor, s, c, c);
      addRuns(entries, at, rows - c, factor.scaled, c, entries, top + c, height);
    }
    const inverse = 1 / setPivot(factor, shape.firstColumn[s] + c, entries[at]);
    for (let k = at + 1, end = at + rows - c; k < end; k++) entries[k] *= inverse;
  }
  schedule(factor, s, shape.rows.starts[s] + width);
}

function setPivot(factor: Factor, j: Int, pivot: Real): Real {
  const sign = real(factor.signs[j]);
  const magnitude = factor.magnitudes[j];
  if (!(sign * pivot > LOST_PIVOT * magnitude)) {
    // A pivot of the wrong sign shows how large the errors have become.
    const size = Math.max(REPLACED_PIVOT * magnitude, 100 * Math.abs(pivot));
    pivot = sign * (size > 0 ? size : EMPTY_PIVOT);
  }
  factor.pivots[j] = pivot;
  return pivot;
}

/** Puts the triangle of L D in panel s into `scaled`, row by row. */
export function scaleTriangle(factor: Factor, s: Int): void {
  const shape = factor.shape;
  const width = panelWidth(shape, s);
  for (let c = 0; c < width; c++) {
    const pivot = factor.pivots[shape.firstColumn[s] + c];
    const top = shape.offsets[s] + c * listLength(shape.rows, s);
    factor.scaled[c * width + c] = pivot;
    for (let r = c + 1; r < width; r++) factor.scaled[r * width + c] = pivot * factor.entries[top + r];
  }
}

export function isFiniteFactor(factor: Factor): boolean {
  let zero: Real = 0;
  for (let j = 0, n = factor.shape.firstColumn[factor.shape.count]; j < n; j++) zero += 0 * factor.magnitudes[j];
  return zero === 0;
}
