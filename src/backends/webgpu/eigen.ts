/** Symmetric eigendecompositions by Jacobi's method, in f32 or in soft float. */
import { DOUBLE, SINGLE } from '../backend.js';
import { entrywise } from './entrywise.js';
import { arithmetic, grid, groupsFor, type Kernel, kernel, TRIPS } from './kernel.js';
import { USAGE } from './memory.js';
import type { Queue } from './queue.js';
import { matrixScales } from './reductions.js';
import { F32, F64, type Triple, type View, type Width } from './view.js';

interface Precision {
  readonly width: Width;
  readonly bits: number;
  /** The largest order whose matrix and eigenvectors fit in the workgroup memory that every device has. */
  readonly side: number;
}

export const IN_F32: Precision = { width: F32, bits: SINGLE, side: 32 };
const IN_SOFT_FLOAT: Precision = { width: F64, bits: DOUBLE, side: 16 };

/** About twice what convergence usually takes. Sweeps after it do no work. */
const sweepLimit = ({ bits }: Precision, order: number): number => Math.ceil(Math.log2(order) + bits / 3);

/** Without `vectors`, only the values are kept. `values` has a column for each matrix. */
export function eigen(queue: Queue, values: View, vectors: View | undefined, a: View, bits: number): void {
  const precision = bits <= SINGLE ? IN_F32 : IN_SOFT_FLOAT;
  const scales = matrixScales(queue, a);
  const jacobi = a.rows <= precision.side ? withinWorkgroups : byBlocks;
  const { diagonalized, turns } = jacobi(queue, precision, a.size, (work) => {
    entrywise(queue, 'unscaled', work, [a, scales]);
  });
  entrywise(queue, 'product', values, [diagonalized.diagonal(), scales]);
  if (vectors) entrywise(queue, 'copy', vectors, [turns]);
}

interface Diagonalization {
  readonly diagonalized: View;
  readonly turns: View;
}

function jacobiKernel({ width, side, bits }: Precision): Kernel {
  return kernel([arithmetic(width), 'jacobi'], { SIDE: `${side}u`, NEGLIGIBLE: -bits - 6 });
}

function withinWorkgroups(
  queue: Queue,
  precision: Precision,
  size: Triple,
  fill: (work: View) => void,
): Diagonalization {
  const [batch, order] = size;
  const diagonalized = queue.memory.scratch('jacobi', size, precision.width);
  const turns = queue.memory.scratch('eigenvectors', size, precision.width);
  const unfinished = queue.memory.scratch('unfinished', [1, 1, 1], F32).broadcast([batch, 1, 1]);
  fill(diagonalized);
  entrywise(queue, 'constant', unfinished.flat(0, 1), [], { alpha: 1 });
  const views = [diagonalized.whole(), turns.whole(), unfinished];
  for (const { origin, size: box } of queue.tiles([batch, 1, 1], views)) {
    const operands = views.map((view) => view.box(origin, box));
    queue.dispatch(jacobiKernel(precision), box[0], operands, [
      box[0],
      1,
      order,
      order,
      0,
      0,
      order,
      sweepLimit(precision, order),
      0,
    ]);
  }
  return { diagonalized, turns };
}

/**
 * Block Jacobi in odd-even order. Each round rotates within pairs of neighbouring blocks and exchanges the two, and
 * the next round pairs them the other way. After as many rounds as there are blocks, all have met and their order is
 * reversed, so sweeps come in twos. A margin of one block of zeros gives the outermost blocks a partner.
 */
function byBlocks(queue: Queue, precision: Precision, size: Triple, fill: (work: View) => void): Diagonalization {
  const [batch, order] = size;
  const { side, width } = precision;
  const pairs = Math.ceil(order / side);
  const padded = (pairs + 1) * side;
  const a = queue.memory.scratch('jacobi', [batch, padded, padded], width);
  const v = queue.memory.scratch('eigenvectors', [batch, padded, pairs * side], width);
  const unfinished = queue.memory.scratch('unfinished', [batch, 1, 1], F32);
  const diagonalized = a.part(side / 2, order, side / 2, order);
  const turns = v.part(side / 2, order, 0, order);
  queue.clear(a);
  fill(diagonalized);
  queue.clear(v);
  entrywise(queue, 'constant', turns.diagonal(), [], { alpha: 1 });
  for (let sweep = 0; sweep < sweepLimit(precision, order); sweep += 2) {
    inspect(queue, precision, unfinished, diagonalized);
    const launch = gated(queue, unfinished);
    for (let round = 0; round < 4 * pairs; round++)
      rotatePairs(queue, precision, { a, v, unfinished }, round % (2 * pairs), launch);
  }
  return { diagonalized, turns };
}

function inspect(queue: Queue, { width, bits }: Precision, unfinished: View, a: View): void {
  const source = kernel([arithmetic(width), 'jacobi-inspect'], { SIGNIFICANT: -bits });
  const views = [unfinished.broadcast(a.size), a];
  queue.clear(unfinished);
  for (const { origin, size } of queue.tiles(a.size, views)) {
    const operands = views.map((view) => view.box(origin, size));
    queue.dispatch(source, groupsFor(size[0] * size[1] * size[2]), operands, [...size, origin[1] - origin[2]]);
  }
}

/** Dispatches that launch no workgroup if all matrices are finished. An idle workgroup is not free on every device. */
function gated(queue: Queue, unfinished: View): Queue['dispatch'] {
  const written = new Set<GPUBuffer>();
  return (source, groups, operands, parameters) => {
    if (unfinished.batch > TRIPS) return queue.dispatch(source, groups, operands, parameters);
    const gate = queue.memory.reserve(`gate ${groups}`, 16, USAGE.storage | USAGE.indirect);
    if (!written.has(gate))
      queue.dispatch(kernel(['jacobi-gate']), 1, [unfinished, gate], [...grid(groups), unfinished.batch]);
    written.add(gate);
    queue.dispatch(source, groups, operands, parameters, gate);
  };
}

function rotatePairs(
  queue: Queue,
  precision: Precision,
  work: Record<'a' | 'v' | 'unfinished', View>,
  round: number,
  launch: Queue['dispatch'],
): void {
  const { side, width } = precision;
  const { batch, rows: padded } = work.a;
  const isOdd = round % 2 === 1;
  const start = isOdd ? 0 : side / 2;
  const count = (padded - 2 * start) / side;
  const tilesOf = (x: View, column: number): View => {
    const [matrix, pitch] = x.strides;
    const size = [batch, count, (x.columns - 2 * column) / side] as const;
    return x.box([0, start, column], size).as(size, [matrix, side * pitch, side], (side - 1) * (pitch + 1));
  };
  const a = tilesOf(work.a, start);
  const q = queue.memory.scratch('rotations', [batch, padded, side], width);
  const turns = (across: boolean): View =>
    q.as(a.size, [padded * side, across ? 0 : side ** 2, across ? side ** 2 : 0], side ** 2 - 1);
  const unfinished = work.unfinished.broadcast(a.size);

  const onDiagonal = a.as([batch, count, 1], [a.strides[0], a.strides[1] + side, 0], a.reach);
  const views = [onDiagonal, turns(false), unfinished];
  for (const { origin, size } of queue.tiles(onDiagonal.size, views)) {
    const exchanged = [Number(isOdd) - origin[1], count - Number(isOdd) - origin[1]];
    const operands = views.map((view) => view.box(origin, size));
    // Rows of the same block meet in the first round of a sweep only.
    const parameters = [size[0], size[1], padded, side, ...exchanged, side, 1, Number(round > 0)];
    launch(jacobiKernel(precision), size[0] * size[1], operands, parameters);
  }

  const update = kernel([arithmetic(width), 'jacobi-update'], { SIDE: `${side}u` });
  const carry = (target: View, pitch: number, right?: View): void => {
    const all = [target, turns(false), right, unfinished];
    for (const { origin, size } of queue.tiles(target.size, all)) {
      const operands = all.map((view) => view?.box(origin, size));
      launch(update, size[0] * size[1] * size[2], operands, [
        ...size,
        pitch,
        right ? 2 : 1,
        origin[1] - origin[2],
        side,
      ]);
    }
  };
  carry(a, padded, turns(true));
  carry(tilesOf(work.v, 0), work.v.columns);
}
