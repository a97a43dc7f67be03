/** The least eigenvalue of a batch, in f32: by reflections for small matrices, and by Lanczos for large ones. */
import { SOFT } from './budget.js';
import { entrywise, reflect } from './entrywise.js';
import { kernel, TRIPS } from './kernel.js';
import { isSmall, multiplyRows } from './product.js';
import type { Queue } from './queue.js';
import { minimum, rowScales } from './reductions.js';
import { F32, F64, type View } from './view.js';

/** The lanes of a workgroup in householder.wgsl, one for each row, and in lanczos.wgsl. */
const SMALL_ORDER = 32;
const TEAM = 128;
/** One workgroup reads a matrix of this order in about the time that the two dispatches of a shared step cost. */
const LONE_ORDER = 1024;
/** The vectors in the state of lanczos.wgsl that come before the image. */
const IMAGE = 4;

interface Congruence {
  readonly out: View;
  readonly a: View;
  readonly f: View;
}

/** Each `out` becomes the least eigenvalue in its own equal stretch of the batch. */
export function leastEigenvalue(queue: Queue, outs: readonly View[], a: View, tolerance: number): void {
  const values = a.batch === 1 ? outs[0] : queue.memory.scratch('eigenvalues', [a.batch, 1, 1]);
  if (a.rows <= SMALL_ORDER) byReflections(queue, values, a);
  else byLanczos(queue, values, a, tolerance);
  const stretch = a.batch / outs.length;
  if (a.batch > 1) for (const [k, out] of outs.entries()) minimum(queue, out, values.flat(k * stretch, stretch));
}

/**
 * f a fᵀ is well scaled although f and a are not. So it is formed at full precision, and only then rounded to f32.
 * All have one size. Where one alone would leave the card idle, they share their dispatches.
 */
export function leastEigenvalues(queue: Queue, congruences: readonly Congruence[], tolerance: number): void {
  const [{ a, f }] = congruences;
  const isDirect = isSmall(queue, { out: a, a: f, b: a });
  const shares = !isDirect && a.length <= LONE_ORDER ** 2 && congruences.length * a.length * F64 <= queue.capacity;
  for (const group of shares ? [congruences] : congruences.map((one) => [one])) {
    const size = [group.length * a.batch, a.rows, a.rows] as const;
    const [half, whole] = ['half congruence', 'congruence'].map((name) => queue.memory.scratch(name, size));
    const [factor, middle] = isDirect ? [group[0].f, group[0].a] : balanced(queue, whole, group);
    multiplyRows(queue, half, factor, middle, { a: 'lower' });
    multiplyRows(queue, whole, half, factor, { b: 'lower', lowerOnly: true });
    if (a.rows > SMALL_ORDER) reflect(queue, whole);
    const outs = group.map(({ out }) => out);
    leastEigenvalue(queue, outs, whole, tolerance);
  }
}

/** A large product's error is relative to whole rows, so the scales of f's columns move into a, which goes to `stack`. */
function balanced(queue: Queue, stack: View, group: readonly Congruence[]): [View, View] {
  const factors = queue.memory.scratch('transpose', stack.size);
  for (const [k, { a, f }] of group.entries()) {
    const [factor, middle] = [factors, stack].map((x) => x.box([k * a.batch, 0, 0], a.size));
    const scales = rowScales(queue, 'row scales', f.transposed());
    entrywise(queue, 'unscaled', factor, [f, scales.transposed()]);
    entrywise(queue, 'tripleProduct', middle, [a, scales, scales.transposed()]);
  }
  return [factors, stack];
}

function byReflections(queue: Queue, least: View, a: View): void {
  const source = kernel(['soft-float', 'least-root', 'householder'], { TEAM: `${SMALL_ORDER}u` });
  const views = [least, a.whole()];
  for (const { origin, size } of queue.tiles(least.size, views)) {
    const operands = views.map((view) => view.box(origin, size));
    const work = size[0] * SMALL_ORDER * a.rows * (2 * a.rows + SOFT);
    queue.dispatch(source, size[0], operands, [size[0], a.rows, a.strides[1]], { work });
  }
}

function byLanczos(queue: Queue, least: View, a: View, tolerance: number): void {
  const { batch, rows: order } = a;
  // The host never sees a residual, so the count is fixed. After k steps the error is about (spread of the spectrum)/k².
  const steps = Math.max(24, Math.ceil(3 / Math.sqrt(tolerance)));
  const quads = Math.ceil(order / 4);
  const padded = 4 * quads;
  const scales = rowScales(queue, 'row scales', a.transposed());
  const rounded = queue.memory.scratch('jacobi', [batch, padded, padded], F32);
  if (padded > order) queue.clear(rounded);
  entrywise(queue, 'unscaled', rounded.part(0, order, 0, order), [a, scales]);

  const isAlone = order <= LONE_ORDER && rounded.whole().span([1, 1, 1]) <= queue.capacity;
  const slices = isAlone ? Math.max(1, Math.floor(TEAM / quads)) : 1;
  const state = queue.memory.scratch('lanczos', [batch, 1, (IMAGE + slices) * padded + 4 * (steps + 1)], F32);
  const views = [least, state.whole(), isAlone ? rounded.whole() : undefined, scales.whole()];
  const source = kernel(['soft-float', 'least-root', 'lanczos'], { TEAM: `${TEAM}u` });
  const run = (first: number, end: number): void => {
    for (const { origin, size } of queue.tiles(least.size, views)) {
      const operands = views.map((view) => view?.box(origin, size));
      const parameters = [size[0], order, quads, slices, first, end, steps, Number(isAlone)];
      const work = size[0] * ((end - first) * padded * (isAlone ? padded : 16) + TEAM * steps * SOFT);
      queue.dispatch(source, size[0], operands, parameters, { work });
    }
  };

  // Besides its product, a step takes some 64 trips through short loops.
  const stride = isAlone ? Math.floor(TRIPS / (64 + (Math.ceil(quads / TEAM) * quads) / slices)) : 1;
  for (let step = 0; step <= steps; step += stride) {
    if (!isAlone && step > 0) {
      multiplyRows(queue, state.part(0, 1, IMAGE * padded, padded), state.part(0, 1, 0, padded), rounded.transposed());
    }
    run(step, Math.min(step + stride, steps + 1));
  }
}
