/** What a product is asked for, and how it is cut into boxes that its kernels can take. */
import { UNBOUNDED } from './entrywise.js';
import { words } from './kernel.js';
import type { Queue } from './queue.js';
import { type Box, tiles, type View } from './view.js';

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

/** One invocation takes at most this many terms of a sum. */
export const DEPTH = 4096;

export interface Operands {
  readonly out: View;
  readonly a: View;
  readonly b: View;
}

/** One box of a product, and the words of its `Shape`. */
export interface Part extends Operands {
  readonly shape: number[];
}

/** The boxes of (batch, row, column, term) that fit the bindings, and whatever else `loads` measures. */
export function parts(
  queue: Queue,
  { out, a, b }: Operands,
  product: Product,
  loads: (size: readonly number[]) => number[],
): Part[] {
  const boxes = tiles([...out.size, a.columns], (size) => {
    const [batch, m, n, k] = size;
    const spans = [out.span(size), a.span([batch, m, k]), b.span([batch, n, k])];
    return [...spans.map((span) => span / queue.capacity), ...loads(size)];
  });
  return boxes.flatMap((box) => {
    const [first, row, column, term] = box.origin;
    const [batch, m, n, k] = box.size;
    if (product.lowerOnly && column >= row + m) return [];
    return {
      out: out.box(box.origin, box.size),
      a: a.box([first, row, term], [batch, m, k]),
      b: b.box([first, column, term], [batch, n, k]),
      shape: shapeWords(box, product),
    };
  });
}

function shapeWords({ origin, size }: Box, { alpha = 1, beta = 0, lowerOnly, a, b }: Product): number[] {
  const [, row, column, term] = origin;
  const band = [
    a === 'upper' ? row - term : -UNBOUNDED,
    b === 'upper' ? column - term : -UNBOUNDED,
    a === 'lower' ? row - term : UNBOUNDED,
    b === 'lower' ? column - term : UNBOUNDED,
  ];
  const diagonal = lowerOnly ? row - column : UNBOUNDED;
  return [...size, ...band, ...words(alpha), ...words(term > 0 ? 1 : beta), diagonal, 0, 0, 0];
}
