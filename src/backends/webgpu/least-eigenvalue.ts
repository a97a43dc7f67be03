/** The least eigenvalue of a batch, in f32: by reflections for small matrices, and by Lanczos for large ones. */
import { SOFT } from './budget.js';
import { entrywise, reflect } from './entrywise.js';
import { kernel, TRIPS } from './kernel.js';
import { isSmall, multiplyRows } from './product.js';
import type { Queue } from './queue.js';
import { minimum, rowScales } from './reductions.js';
import { F32, type View } from './view.js';

/** The lanes of a workgroup in householder.wgsl, one for each row, and in lanczos.wgsl. */
const SMALL_ORDER = 32;
const TEAM = 128;
/** One workgroup reads a matrix of this order in about the time that the two dispatches of a shared step cost. */
const LONE_ORDER = 1024;
/** The vectors in the state of lanczos.wgsl that come before the image. */
const IMAGE = 4;

/** f a fᵀ is well scaled although f and a are not. So it is formed at full precision, and only then rounded to f32. */
export function leastEigenvalue(queue: Queue, out: View, a: View, f: View | undefined, tolerance: number): void {
  const lower = f ? congruence(queue, a, f) : a;
  const values = a.batch === 1 ? out : queue.memory.scratch('eigenvalues', [a.batch, 1, 1]);
  if (a.rows <= SMALL_ORDER) byReflections(queue, values, lower);
  else {
    if (f) reflect(queue, lower);
    byLanczos(queue, values, lower, tolerance);
  }
  if (values !== out) minimum(queue, out, values);
}

/** The lower triangle of f a fᵀ. */
function congruence(queue: Queue, a: View, f: View): View {
  const half = queue.memory.scratch('half congruence', a.size);
  const whole = queue.memory.scratch('congruence', a.size);
  const [factor, middle] = isSmall(queue, { out: half, a: f, b: a }) ? [f, a] : balanced(queue, whole, f, a);
  multiplyRows(queue, half, factor, middle, { a: 'lower' });
  multiplyRows(queue, whole, half, factor, { b: 'lower', lowerOnly: true });
  return whole;
}

/** A large product's error is relative to whole rows, so the scales of f's columns move into a, which goes to `out`. */
function balanced(queue: Queue, out: View, f: View, a: View): [View, View] {
  const scales = rowScales(queue, 'row scales', f.transposed());
  const factor = queue.memory.scratch('transpose', f.size);
  entrywise(queue, 'unscaled', factor, [f, scales.transposed()]);
  entrywise(queue, 'tripleProduct', out, [a, scales, scales.transposed()]);
  return [factor, out];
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
