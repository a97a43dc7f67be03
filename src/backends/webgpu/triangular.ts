/** Cholesky factors and triangular solves, by halving: nearly all the work becomes products. */
import { entrywise, setIdentity } from './entrywise.js';
import { arithmetic, groupsFor, kernel } from './kernel.js';
import { multiplyRows } from './product.js';
import type { Queue } from './queue.js';
import type { View } from './view.js';

/** The order at which halving stops. */
const LEAF = 32;
/** Up to this many right-hand sides, each gets a workgroup. */
const FEW = 4;

const halve = (first: number, end: number): number => first + LEAF * Math.ceil((end - first) / (2 * LEAF));

/** Replaces the lower triangle of each matrix by its factor, and sets the entry `failed` to 1 or 0. */
export function factorInPlace(queue: Queue, a: View, failed: View, bits?: number): void {
  const factorColumns = (first: number, end: number): void => {
    const count = end - first;
    if (count <= LEAF) {
      const factor = factorLeaf(queue, a.part(first, count, first, count), failed);
      if (end < a.rows) substitute(queue, a.part(end, a.rows - end, first, count), factor);
      return;
    }
    const middle = halve(first, end);
    factorColumns(first, middle);
    const below = a.part(middle, a.rows - middle, first, middle - first);
    const rest = a.part(middle, below.rows, middle, end - middle);
    const top = below.part(0, rest.columns, 0, below.columns);
    multiplyRows(queue, rest, below, top, { alpha: -1, beta: 1, bits, lowerOnly: true });
    factorColumns(middle, end);
  };
  entrywise(queue, 'constant', failed, [], { alpha: 0 });
  factorColumns(0, a.rows);
}

/** Returns a copy of the factor in a buffer of its own, which can be read while `a`'s is written. */
function factorLeaf(queue: Queue, a: View, failed: View): View {
  const copy = queue.memory.scratch('leaf', a.size, a.width);
  const source = kernel([arithmetic(a.width), 'cholesky'], { LEAF });
  forMatrices(queue, a, copy, (part, copyPart) => {
    queue.dispatch(source, part.batch, [part, copyPart, failed], [part.batch, part.rows]);
  });
  return copy;
}

/** Visits two batches in stretches of whole matrices that fit a binding. */
function forMatrices(queue: Queue, a: View, b: View, visit: (a: View, b: View) => void): void {
  for (const { origin, size } of queue.tiles([a.batch, 1, 1], [a.whole(), b.whole()])) {
    visit(a.box(origin, [size[0], a.rows, a.columns]), b.box(origin, [size[0], b.rows, b.columns]));
  }
}

function substitute(queue: Queue, b: View, l: View): void {
  const isFew = b.rows <= FEW;
  const source = kernel([arithmetic(b.width), 'substitute'], { LEAF }, isFew ? 'few' : 'many');
  const rows = b.as([b.batch, b.rows, 1], b.strides, (b.columns - 1) * Math.abs(b.strides[2]));
  for (const { origin, size } of queue.tiles(rows.size, [rows, l.whole()])) {
    const [batch, count] = size;
    const operands = [b.box(origin, [batch, count, b.columns]), l.box([origin[0], 0, 0], [batch, l.rows, l.rows])];
    const groups = isFew ? batch * count : groupsFor(batch * Math.ceil(count / 2));
    queue.dispatch(source, groups, operands, [batch, count, b.columns]);
  }
}

/**
 * Replaces each row of b by the solution x of l x = that row. Only the lower triangle of l is read.
 * If b `isUpper` triangular, its zeros are skipped.
 */
export function solveRows(queue: Queue, b: View, l: View, bits?: number, isUpper = false): void {
  const solveColumns = (first: number, end: number): void => {
    const count = end - first;
    if (count <= LEAF) {
      substitute(queue, b.part(0, isUpper ? end : b.rows, first, count), l.part(first, count, first, count));
      return;
    }
    const middle = halve(first, end);
    solveColumns(first, middle);
    const known = b.part(0, isUpper ? middle : b.rows, first, middle - first);
    const rest = b.part(0, known.rows, middle, end - middle);
    multiplyRows(queue, rest, known, l.part(middle, rest.columns, first, known.columns), { alpha: -1, beta: 1, bits });
    solveColumns(middle, end);
  };
  solveColumns(0, l.rows);
}

/** The same for lᵀ x = row: with rows and columns in reverse order, lᵀ is lower triangular too. */
export function solveRowsTransposed(queue: Queue, b: View, l: View, bits?: number): void {
  solveRows(queue, b.mirrored(), l.mirrored().transposed().mirrored(), bits);
}

/** `out` and `l` are in different buffers. */
export function invertLower(queue: Queue, out: View, l: View): void {
  setIdentity(queue, out);
  solveRows(queue, out.transposed(), l, undefined, true);
}
