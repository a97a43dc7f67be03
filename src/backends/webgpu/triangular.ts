/** Cholesky factors and triangular inverses, by halving: nearly all the work becomes products. */
import { multiplyAdd } from './budget.js';
import { entrywise, setIdentity } from './entrywise.js';
import { arithmetic, kernel, LANES } from './kernel.js';
import { BUSY_LANES, multiplyRows, powerOfTwoBelow } from './product.js';
import type { Queue } from './queue.js';
import { F32, F64, type View } from './view.js';

/** The order at which halving stops. A leaf's triangle fits the 16 KiB of workgroup memory that every device has. */
const LEAF = { [F32]: 64, [F64]: 48 };
/** Many small matrices would leave most of a whole leaf's lanes idle. */
const SMALL_LEAF = 16;
/** As in substitute.wgsl. */
const LEAST_TEAM = 8;

const halve = (first: number, end: number, leaf: number): number =>
  first + leaf * Math.ceil((end - first) / (2 * leaf));

export interface Sweep {
  readonly bits?: number;
  /** The last rows of `a` hold an identity matrix, whose zeros are skipped. They become the factor's inverse, transposed. */
  readonly endsInIdentity?: boolean;
}

/**
 * Replaces the lower triangle of each matrix's top square by its factor l, and the rows below by themselves times l⁻ᵀ.
 * A matrix that is not positive definite sets an entry of `failed` to 1: each entry stands for an equal stretch of the batch.
 */
export function factorColumns(queue: Queue, a: View, failed: View, { bits, endsInIdentity }: Sweep = {}): void {
  const leaf = LEAF[a.width];
  /** The rows from `end` on that have entries before that column. */
  const rowsAfter = (end: number): number => a.rows - (endsInIdentity ? a.columns : end);
  const sweep = (first: number, end: number): void => {
    const count = end - first;
    if (count <= leaf) {
      const factor = factorLeaf(queue, a.part(first, count, first, count), failed);
      if (rowsAfter(end) > 0) substitute(queue, a.part(end, rowsAfter(end), first, count), factor);
      return;
    }
    const middle = halve(first, end, leaf);
    sweep(first, middle);
    const below = a.part(middle, rowsAfter(middle), first, middle - first);
    const rest = a.part(middle, below.rows, middle, end - middle);
    const top = below.part(0, rest.columns, 0, below.columns);
    multiplyRows(queue, rest, below, top, { alpha: -1, beta: 1, bits, lowerOnly: true });
    sweep(middle, end);
  };
  sweep(0, a.columns);
}

/** Replaces the lower triangle of each matrix by its factor, and sets the entry `failed` to 1 or 0. */
export function factorInPlace(queue: Queue, a: View, failed: View): void {
  queue.clear(failed);
  factorColumns(queue, a, failed);
}

/** Returns a copy of the factor in a buffer of its own, which can be read while `a`'s is written. */
function factorLeaf(queue: Queue, a: View, failed: View): View {
  const copy = queue.memory.scratch('leaf', a.size, a.width);
  const { maxComputeInvocationsPerWorkgroup: lanes, maxComputeWorkgroupSizeX } = queue.device.limits;
  const team = Math.min(256, lanes, maxComputeWorkgroupSizeX);
  const sizes = a.rows <= SMALL_LEAF ? { LEAF: SMALL_LEAF, TEAM: 32 } : { LEAF: LEAF[a.width], TEAM: team };
  const source = kernel([arithmetic(a.width), 'cholesky'], sizes);
  for (const { origin, size } of queue.tiles([a.batch, 1, 1], [a.whole(), copy.whole()])) {
    const [batch] = size;
    const operands = [...[a, copy].map((x) => x.box(origin, [batch, a.rows, a.rows])), failed];
    const work = batch * a.rows * (a.rows ** 2 / 6 + 4 * sizes.TEAM) * multiplyAdd(a.width);
    queue.dispatch(source, batch, operands, [batch, a.rows, origin[0], a.batch / failed.length], { work });
  }
  return copy;
}

function substitute(queue: Queue, b: View, l: View): void {
  const source = kernel([arithmetic(b.width), 'substitute'], { LEAF: LEAF[b.width] });
  // In soft float a row gets a lane for each unknown, while the card has lanes to spare. In f32 they would only wait.
  const spare = b.width === F32 ? LEAST_TEAM : Math.max(LEAST_TEAM, BUSY_LANES / (b.batch * b.rows));
  const team = powerOfTwoBelow(Math.min(LANES, 2 * b.columns - 1, spare));
  const rows = b.as([b.batch, b.rows, 1], b.strides, (b.columns - 1) * Math.abs(b.strides[2]));
  for (const { origin, size } of queue.tiles(rows.size, [rows, l.whole()])) {
    const [batch, count] = size;
    const operands = [b.box(origin, [batch, count, b.columns]), l.box([origin[0], 0, 0], [batch, l.rows, l.rows])];
    const groups = batch * Math.ceil((count * team) / LANES);
    const work = groups * LANES * b.columns * (b.columns / (2 * team) + 2) * multiplyAdd(b.width);
    queue.dispatch(source, groups, operands, [batch, count, b.columns, team], { work });
  }
}

/** `out` and `l` are in different buffers. Only the lower triangle of l is read. */
export function invertLower(queue: Queue, out: View, l: View): void {
  const leaf = LEAF[l.width];
  const upper = out.transposed();
  const sweep = (first: number, end: number): void => {
    const count = end - first;
    if (count <= leaf) {
      substitute(queue, upper.part(0, end, first, count), l.part(first, count, first, count));
      return;
    }
    const middle = halve(first, end, leaf);
    sweep(first, middle);
    const known = upper.part(0, middle, first, middle - first);
    const rest = upper.part(0, middle, middle, end - middle);
    multiplyRows(queue, rest, known, l.part(middle, rest.columns, first, known.columns), { alpha: -1, beta: 1 });
    sweep(middle, end);
  };
  setIdentity(queue, out);
  sweep(0, l.rows);
}

export interface Inversion {
  readonly out: View;
  readonly a: View;
  /** One entry, which becomes 1 if any matrix of `a` is not positive definite, else 0. */
  readonly failed: View;
}

/**
 * Each `out` becomes the inverse of the Cholesky factor of its `a`, with zeros above the diagonal. All have one size,
 * and one sweep serves them all: it takes no more dispatches than a single factor.
 */
export function inverseFactors(queue: Queue, inversions: readonly Inversion[]): void {
  const { batch, rows: order, size, length } = inversions[0].a;
  if (2 * inversions.length * length * F64 > queue.capacity) {
    // Work this large hides its dispatches, and should not take twice the memory.
    for (const { out, a, failed } of inversions) {
      const factor = queue.memory.scratch('factors', size);
      entrywise(queue, 'copy', factor, [a], { above: 'keep' });
      factorInPlace(queue, factor, failed);
      invertLower(queue, out, factor);
    }
    return;
  }
  const stack = queue.memory.scratch('factors', [inversions.length * batch, 2 * order, order]);
  const flags = queue.memory.scratch('failures', [inversions.length, 1, 1]);
  const half = (k: number, row: number): View => stack.box([k * batch, row, 0], size);
  for (const zeros of [stack, flags]) queue.clear(zeros);
  for (const [k, { a }] of inversions.entries()) entrywise(queue, 'copy', half(k, 0), [a], { above: 'keep' });
  entrywise(queue, 'constant', stack.part(order, order, 0, order).diagonal(), [], { alpha: 1 });
  factorColumns(queue, stack, flags, { endsInIdentity: true });
  for (const [k, { out, failed }] of inversions.entries()) {
    entrywise(queue, 'copy', out, [half(k, order).transposed()], { above: 'clear' });
    entrywise(queue, 'copy', failed, [flags.flat(k, 1)]);
  }
}
