import { SOFT } from './budget.js';
import { groupsFor, kernel, LANES, TRIPS, words } from './kernel.js';
import type { Queue } from './queue.js';
import { tiles, type View } from './view.js';

/** The entries that one workgroup folds in the first of two stages. Twice as many take less than a second stage. */
const RUN = 32 * LANES;

export function dot(queue: Queue, out: View, a: View, b: View): void {
  reduce(queue, 'add', 0, out, a.flat(), b.flat());
}

export function minimum(queue: Queue, out: View, a: View): void {
  reduce(queue, 'least', Number.POSITIVE_INFINITY, out, a.flat());
}

function reduce(queue: Queue, fold: 'add' | 'least', start: number, out: View, a: View, b?: View): void {
  const run = (target: View, x: View, y: View | undefined, share: number): void => {
    const source = kernel(['soft-float', 'reduce'], { FOLD: fold, TERM: y ? 'pair' : 'single' });
    queue.dispatch(source, target.length, [target, x, y], [...words(start), x.length, share], {
      work: 2 * SOFT * x.length,
    });
  };
  const boxes = queue.tiles(a.size, [a]);
  if (boxes.length === 1 && a.length <= 2 * RUN) {
    run(out, a, b, a.length);
    return;
  }
  const runs = boxes.map(({ size }) => Math.ceil(size[2] / RUN));
  const partials = queue.memory.scratch('partials', [1, 1, runs.reduce((sum, count) => sum + count)]);
  let done = 0;
  boxes.forEach(({ origin, size }, k) => {
    run(partials.flat(done, runs[k]), a.box(origin, size), b?.box(origin, size), RUN);
    done += runs[k];
  });
  run(out, partials, undefined, partials.length);
}

/** The power of two of each row's largest entry, as a column. It is zero for a zero row, and NaN for one with a NaN. */
export function rowScales(queue: Queue, name: string, a: View): View {
  const scales = queue.memory.scratch(name, [a.batch, a.rows, 1]);
  const out = scales.broadcast(a.size);
  const loads = (size: readonly number[]): number[] => [a.span(size) / queue.capacity, size[2] / TRIPS];
  for (const { origin, size } of tiles(a.size, loads)) {
    queue.dispatch(
      kernel(['soft-float', 'row-scales'], {}, 'largest'),
      groupsFor(size[0] * size[1]),
      [out.box(origin, size), a.box(origin, size)],
      [...size, Number(origin[2] > 0)],
      { work: 8 * size[0] * size[1] * size[2] },
    );
  }
  return scales;
}

/** The same for each whole matrix. */
export function matrixScales(queue: Queue, a: View): View {
  return rowScales(queue, 'matrix scales', rowScales(queue, 'row scales', a).transposed());
}
