import { SINGLE } from '../backend.js';
import { eigen, IN_F32 } from './eigen.js';
import { entrywise, reflect } from './entrywise.js';
import { kernel } from './kernel.js';
import { multiplyRows } from './product.js';
import type { Queue } from './queue.js';
import { matrixScales, minimum, rowScales } from './reductions.js';
import { F32, type View } from './view.js';

/** f a fᵀ is well scaled although f and a are not. So it is formed at full precision, and only then rounded to f32. */
export function leastEigenvalue(queue: Queue, out: View, a: View, f: View | undefined, tolerance: number): void {
  const whole = f ? congruence(queue, a, f) : a;
  const isSmall = a.rows <= IN_F32.side;
  const values = queue.memory.scratch('eigenvalues', [a.batch, isSmall ? a.rows : 1, 1]);
  if (isSmall) eigen(queue, values, undefined, whole, SINGLE);
  else lanczos(queue, values, whole, tolerance);
  minimum(queue, out, values);
}

function congruence(queue: Queue, a: View, f: View): View {
  const half = queue.memory.scratch('half congruence', a.size);
  const whole = queue.memory.scratch('congruence', a.size);
  // A product's error is relative to whole rows, so the scales of f's columns move into a.
  const scales = rowScales(queue, 'row scales', f.transposed());
  const factor = queue.memory.scratch('transpose', f.size);
  entrywise(queue, 'unscaled', factor, [f, scales.transposed()]);
  entrywise(queue, 'tripleProduct', whole, [a, scales, scales.transposed()]);
  multiplyRows(queue, half, factor, whole, { a: 'lower' });
  multiplyRows(queue, whole, half, factor, { b: 'lower', lowerOnly: true });
  reflect(queue, whole);
  return whole;
}

function lanczos(queue: Queue, least: View, a: View, tolerance: number): void {
  const { batch, rows: order } = a;
  // The host never sees a residual, so the count is fixed. After k steps the error is about (spread of the spectrum)/k².
  const steps = Math.max(24, Math.ceil(3 / Math.sqrt(tolerance)));
  const scales = matrixScales(queue, a);
  const rounded = queue.memory.scratch('jacobi', a.size, F32);
  entrywise(queue, 'unscaled', rounded, [a, scales]);
  const [v, previous, w] = ['v', 'previous', 'w'].map((name) =>
    queue.memory.scratch(`lanczos ${name}`, [batch, 1, order], F32),
  );
  const history = queue.memory.scratch('lanczos history', [batch, 1, 2 * steps + 2], F32);
  const views = [v, previous, w, history].map((view) => view.whole());
  const run = (entry: string): void => {
    for (const { origin, size } of queue.tiles([batch, 1, 1], views)) {
      const operands = views.map((view) => view.box(origin, size));
      queue.dispatch(kernel(['plain-float', 'team', 'lanczos'], {}, entry), size[0], operands, [size[0], order]);
    }
  };
  queue.clear(history);
  run('begin');
  for (let step = 0; step < steps; step++) {
    multiplyRows(queue, w, v, rounded);
    run('advance');
  }
  run('finish');
  entrywise(queue, 'product', least, [history.part(0, 1, 1, 1), scales]);
}
