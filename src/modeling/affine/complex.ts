// Complex entries, as two grids of real ones.
import type { Variable } from './affine.js';
import { combine, negate } from './algebra.js';
import { assembleBlocks } from './arrange.js';
import { Grid, View } from './grid.js';
import { nest, type Shape, type Value } from './shape.js';

/** A real expression has no `im`. */
export interface Parts {
  readonly re: Grid;
  readonly im?: Grid;
}

/** Complex numbers, as their real and imaginary parts in the same shape. */
export interface ComplexValue<V = Value> {
  readonly re: V;
  readonly im: V;
}

export const imaginary = ({ re, im }: Parts): Grid => im ?? Grid.zeros(re.shape);
export const gridsOf = ({ re, im }: Parts): Grid[] => (im ? [re, im] : [re]);
export const conjugate = ({ re, im }: Parts): Parts => ({ re, im: im && negate(im) });

/** The variable that an expression is all of, as it was declared. */
export function wholeOf({ re, im }: Parts): Variable | undefined {
  return re instanceof View && re.partner === im ? re.variable : undefined;
}

/** Applies an operation that is linear over the reals and has real weights. */
export const mapParts = ({ re, im }: Parts, map: (grid: Grid) => Grid): Parts => ({ re: map(re), im: im && map(im) });

/** The same, for an operation on several. */
export function joinParts(operands: readonly Parts[], join: (grids: Grid[]) => Grid): Parts {
  const re = join(operands.map(({ re }) => re));
  return operands.some(({ im }) => im) ? { re, im: join(operands.map(imaginary)) } : { re };
}

/** With a `sign` of −1, a is conjugated. That way none of its entries is touched that does not meet one of b. */
export function multiplyParts(a: Parts, b: Parts, times: (a: Grid, b: Grid) => Grid, sign: 1 | -1 = 1): Parts {
  if (!a.im) return mapParts(b, (grid) => times(a.re, grid));
  if (!b.im) return { re: times(a.re, b.re), im: combine('add', [times(a.im, b.re)], [sign]) };
  return {
    re: combine('add', [times(a.re, b.re), times(a.im, b.im)], [1, -sign]),
    im: combine('add', [times(a.re, b.im), times(a.im, b.re)], [1, sign]),
  };
}

/** [[A, −B], [B, A]] for A + iB, and a real matrix as it is. It has each singular value or real eigenvalue twice. */
export function realEmbedding({ re, im }: Parts): Grid {
  if (!im) return re;
  return assembleBlocks([
    [re, negate(im)],
    [im, re],
  ]);
}

/** The adjoint of the embedding: the Y of order n with Re⟨Y, X⟩ = ⟨W, embedding of X⟩ for every X. */
export function foldEmbedding(W: Float64Array, n: number): ComplexValue<Float64Array> {
  const [re, im] = [new Float64Array(n * n), new Float64Array(n * n)];
  const at = (i: number, j: number): number => W[2 * n * i + j];
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      re[i * n + j] = at(i, j) + at(n + i, n + j);
      im[i * n + j] = at(n + i, j) - at(i, n + j);
    }
  }
  return { re, im };
}

export function nestParts(shape: Shape, re: ArrayLike<number>, im?: ArrayLike<number>): Value | ComplexValue {
  return im ? { re: nest(shape, re), im: nest(shape, im) } : nest(shape, re);
}
