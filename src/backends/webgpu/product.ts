/** Matrix products. Large ones are split into f32 or int8 planes, multiplied plane by plane, and recombined. */
import { DOUBLE, SINGLE } from '../backend.js';
import { copyOf, UNBOUNDED } from './entrywise.js';
import { arithmetic, groupsFor, type Kernel, kernel, words } from './kernel.js';
import { moduliCount, moduliTable } from './moduli.js';
import type { Queue } from './queue.js';
import type { Variant } from './variants.js';
import { type Box, F32, F64, tiles, type View } from './view.js';

export type Triangle = 'lower' | 'upper';

export interface Product {
  readonly alpha?: number;
  readonly beta?: number;
  readonly bits?: number;
  /** Leaves the entries above the diagonal of out alone. */
  readonly lowerOnly?: boolean;
  /** The triangle outside which an operand is zero. */
  readonly a?: Triangle;
  readonly b?: Triangle;
}

/** One dispatch takes at most this many terms of a sum, bytes of planes, and multiplications, for drivers' watchdogs. */
const DEPTH = 4096;
const PLANE_BYTES = 2 ** 26;
const MULTIPLICATIONS = 2 ** 34;
export const SOFT_MULTIPLICATIONS = 2 ** 28;
/** Below this side or this volume, splitting and recombining cost more than they save. */
const THINNEST = 8;
const SMALLEST = 32 ** 3;

/** The operands of one box of a product, and the words of its `Shape`. */
interface Part {
  readonly out: View;
  readonly a: View;
  readonly b: View;
  readonly shape: number[];
}

/** out = alpha a bᵀ + beta out. All three have one width, and a and b may be other parts of out's buffer. */
export function multiplyRows(queue: Queue, out: View, a: View, b: View, product: Product = {}): void {
  const sides = [out.rows, out.columns, a.columns];
  if (Math.min(...sides) < THINNEST || sides[0] * sides[1] * sides[2] <= SMALLEST) {
    const apart = (name: string, x: View): View => (x.buffer === out.buffer ? copyOf(queue, name, x) : x);
    multiplyDirectly(queue, out, apart('left', a), apart('right', b), product);
  } else multiplyByPlanes(queue, out, a, b, product);
}

function multiplyDirectly(queue: Queue, out: View, a: View, b: View, product: Product): void {
  const source = kernel([arithmetic(out.width), 'product-shape', 'direct-product']);
  const loads = ([batch, m, n, k]: readonly number[]): number[] => [(batch * m * n * k) / SOFT_MULTIPLICATIONS];
  for (const part of parts(queue, out, a, b, product, loads)) {
    queue.dispatch(source, groupsFor(part.out.length), [part.out, part.a, part.b], part.shape);
  }
}

/** The boxes of (batch, row, column, term) that fit the bindings, and whatever else `loads` measures. */
function* parts(
  queue: Queue,
  out: View,
  a: View,
  b: View,
  product: Product,
  loads: (size: readonly number[]) => number[],
): Generator<Part> {
  const boxes = tiles([...out.size, a.columns], (size) => {
    const [batch, m, n, k] = size;
    const spans = [out.span(size), a.span([batch, m, k]), b.span([batch, n, k])];
    return [...spans.map((span) => span / queue.capacity), k / DEPTH, ...loads(size)];
  });
  for (const box of boxes) {
    const [first, row, column, term] = box.origin;
    const [batch, m, n, k] = box.size;
    if (product.lowerOnly && column >= row + m) continue;
    yield {
      out: out.box(box.origin, box.size),
      a: a.box([first, row, term], [batch, m, k]),
      b: b.box([first, column, term], [batch, n, k]),
      shape: shapeWords(box, product),
    };
  }
}

function shapeWords({ origin, size }: Box, { alpha = 1, beta = 0, lowerOnly, a, b }: Product): number[] {
  const [, row, column, term] = origin;
  const band = [
    a === 'upper' ? row - term : -UNBOUNDED,
    b === 'upper' ? column - term : -UNBOUNDED,
    a === 'lower' ? row - term : UNBOUNDED,
    b === 'lower' ? column - term : UNBOUNDED,
  ];
  return [...size, ...band, ...words(alpha), ...words(term > 0 ? 1 : beta), lowerOnly ? row - column : UNBOUNDED];
}

/** How operands are turned into planes. */
interface Scheme {
  readonly planes: number;
  /** Terms in the 16 bytes that an invocation reads at once. */
  readonly termsPerStep: number;
  /** Whether rows are scaled by powers of two. Data in f32 is of modest size already. */
  readonly scaled: boolean;
  readonly moduli: GPUBuffer;
  readonly split: Kernel;
  readonly multiply: Kernel;
  readonly recombine: Kernel;
}

function schemeFor(queue: Queue, { width }: View, bits: number, depth: number): Scheme {
  const scaled = width === F64;
  const exact = scaled && bits > SINGLE;
  const terms: Variant['terms'] = exact ? queue.variant.terms : 'f32';
  const planes = exact ? moduliCount(terms, Math.min(bits, DOUBLE), Math.min(depth, DEPTH)) : 1;
  const kind = exact ? 'residues' : 'rounded';
  const float = arithmetic(width);
  const tile = [`terms-${terms}`, 'tile-product', `fetch-${queue.variant.fetch}`] as const;
  return {
    planes,
    termsPerStep: terms === 'int8' ? 16 : 4,
    scaled,
    moduli: queue.memory.uniform(`moduli ${terms} ${planes}`, () => moduliTable(terms, planes)),
    split: kernel([float, 'moduli', `terms-${terms}`, 'split', `split-${kind}`], { SCALED: scaled }),
    multiply: kernel(['plain-float', 'moduli', 'product-shape', ...tile], { EXACT: exact }),
    recombine: kernel([float, 'moduli', 'product-shape', 'recombine', `recombine-${kind}`], { SCALED: scaled }),
  };
}

const tilesIn = (count: number): number => Math.ceil(count / 8);
const planeBytes = ({ planes, termsPerStep }: Scheme, batch: number, rows: number, depth: number): number =>
  batch * planes * tilesIn(rows) * 8 * Math.ceil(depth / termsPerStep) * 16;
const sumBytes = ({ planes }: Scheme, batch: number, rows: number, columns: number): number =>
  batch * planes * tilesIn(rows) * tilesIn(columns) * 64 * F32;

function multiplyByPlanes(queue: Queue, out: View, a: View, b: View, product: Product): void {
  const scheme = schemeFor(queue, out, product.bits ?? DOUBLE, a.columns);
  const room = Math.min(queue.capacity, PLANE_BYTES);
  const loads = ([batch, m, n, k]: readonly number[]): number[] => [
    planeBytes(scheme, batch, m, k) / room,
    planeBytes(scheme, batch, n, k) / room,
    sumBytes(scheme, batch, m, n) / room,
    (scheme.planes * batch * m * n * k) / MULTIPLICATIONS,
  ];
  for (const part of parts(queue, out, a, b, product, loads)) {
    const left = split(queue, scheme, 'left', part.a);
    // As in a Cholesky update, b may be the first rows of a.
    const isShared = part.b.startsLike(part.a) && part.b.rows <= part.a.rows;
    const right = isShared ? left : split(queue, scheme, 'right', part.b);
    const { batch, rows, columns } = part.out;
    const sums = queue.memory.reserve('sums', sumBytes(scheme, batch, rows, columns));
    const counts = [tilesIn(rows), tilesIn(columns)];
    const shape = [...part.shape, 0, 0, 0];
    queue.dispatch(
      scheme.multiply,
      productGroups(queue.variant, batch * scheme.planes, counts),
      [sums, left.planes, right.planes, scheme.moduli],
      [...shape, ...counts, left.tiles, right.tiles, left.steps],
    );
    queue.dispatch(
      scheme.recombine,
      groupsFor(batch * rows * 2 * counts[1]),
      [part.out, left.scales, right.scales, sums, scheme.moduli],
      [...shape, ...counts],
    );
  }
}

function productGroups({ fetch }: Variant, planes: number, [down, across]: number[]): number {
  if (fetch === 'workgroup') return planes * tilesIn(down) * tilesIn(across);
  return groupsFor(planes * across * (fetch === 'subgroup' ? 4 * Math.ceil(down / 4) : down));
}

interface Split {
  readonly planes: GPUBuffer;
  readonly scales?: View;
  readonly tiles: number;
  readonly steps: number;
}

function split(queue: Queue, scheme: Scheme, side: string, a: View): Split {
  const { batch, rows, columns, size } = a;
  const scales = scheme.scaled ? queue.memory.scratch(`${side} norms`, [batch, rows, 1]).broadcast(size) : undefined;
  if (scales) {
    queue.dispatch(kernel(['soft-float', 'row-scales'], {}, 'norm'), groupsFor(batch * rows), [scales, a], size);
  }
  const planes = queue.memory.reserve(`${side} planes`, planeBytes(scheme, batch, rows, columns));
  const steps = Math.ceil(columns / scheme.termsPerStep);
  const [paddedRows, quads] = [8 * tilesIn(rows), (steps * scheme.termsPerStep) / 4];
  const operands = [a, scales, planes, scheme.moduli];
  queue.dispatch(scheme.split, groupsFor(batch * paddedRows * quads), operands, [...size, paddedRows, quads]);
  return { planes, scales, tiles: tilesIn(rows), steps };
}
