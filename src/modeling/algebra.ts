import { InputError } from '../errors.js';
import { Affine } from './affine.js';
import {
  denseValues,
  describe,
  entryCount,
  type Grid,
  mismatch,
  type Nonzeros,
  type Shape,
  sameShape,
} from './grid.js';

/** What the operations take: a constant stays sparse for as long as it can. */
export type Term = Grid | Nonzeros;

export function gridOf(term: Term): Grid {
  return 'entries' in term ? term : { shape: term.shape, entries: Array.from(denseValues(term), Affine.of) };
}

/** Undefined if the term holds a variable. */
function asConstant(term: Term): Nonzeros | undefined {
  if (!('entries' in term)) return term;
  const constant: Nonzeros = { shape: term.shape, places: [], values: [] };
  for (let place = 0; place < term.entries.length; place++) {
    const value = term.entries[place].constant();
    if (value === undefined) return undefined;
    if (value === 0) continue;
    constant.places.push(place);
    constant.values.push(value);
  }
  return constant;
}

/** Σ weights[k] · terms[k]. A scalar stands for itself in every entry. */
export function combine(verb: string, terms: readonly Term[], weights: readonly number[]): Grid {
  const shape = terms.find((term) => term.shape.length > 0)?.shape ?? [];
  const odd = terms.find((term) => term.shape.length > 0 && !sameShape(term.shape, shape));
  if (odd) throw mismatch(verb, shape, odd.shape);
  const grids = terms.map(gridOf);
  const entries: Affine[] = [];
  for (let k = 0; k < entryCount(shape); k++) {
    entries.push(
      new Affine(
        grids.map((grid) => grid.entries[grid.shape.length > 0 ? k : 0]),
        weights,
      ),
    );
  }
  return { shape, entries };
}

/** Calls `link` for each product of a constant entry and an entry of the other factor that goes into the result. */
type Spread = (place: number, link: (target: number, source: number) => void) => void;

/** A bilinear operation, one of whose two arguments must be constant. It takes time for that one's nonzeros only. */
function bilinear(a: Term, b: Term, shape: Shape, spreadOfA: Spread, spreadOfB: Spread): Grid {
  // Plain numbers are preferred: to see whether an expression is constant, it must be flattened.
  const left = 'entries' in a && !('entries' in b) ? undefined : asConstant(a);
  const constant = left ?? asConstant(b);
  if (!constant)
    throw new InputError('cannot multiply two expressions that both hold variables: the result would not be affine');
  const { entries } = gridOf(left ? b : a);
  const parts = Array.from({ length: entryCount(shape) }, (): Affine[] => []);
  const weights = parts.map((): number[] => []);
  constant.places.forEach((place, k) => {
    (left ? spreadOfA : spreadOfB)(place, (target, source) => {
      if (entries[source] === Affine.ZERO) return;
      parts[target].push(entries[source]);
      weights[target].push(constant.values[k]);
    });
  });
  return { shape, entries: parts.map((list, k) => (list.length > 0 ? new Affine(list, weights[k]) : Affine.ZERO)) };
}

export function innerProduct(a: Term, b: Term): Grid {
  if (!sameShape(a.shape, b.shape)) throw mismatch('take the inner product of', a.shape, b.shape);
  const spread: Spread = (place, link) => link(0, place);
  return bilinear(a, b, [], spread, spread);
}

/** The matrix product, where a vector is a row on the left and a column on the right. A scalar scales. */
export function multiply(a: Term, b: Term): Grid {
  if (a.shape.length > 0 && b.shape.length === 0) return multiply(b, a);
  const scaling = a.shape.length === 0;
  const inner = a.shape.at(-1) ?? 1;
  if (!scaling && inner !== b.shape[0]) throw mismatch('multiply', a.shape, b.shape);
  const shape = scaling ? b.shape : [...a.shape.slice(0, -1), ...b.shape.slice(1)];
  const rows = entryCount(a.shape) / inner;
  const columns = entryCount(b.shape) / inner;
  const spreadOfA: Spread = (place, link) => {
    const [i, k] = [Math.floor(place / inner), place % inner];
    for (let j = 0; j < columns; j++) link(i * columns + j, k * columns + j);
  };
  const spreadOfB: Spread = (place, link) => {
    const [k, j] = [Math.floor(place / columns), place % columns];
    for (let i = 0; i < rows; i++) link(i * columns + j, i * inner + k);
  };
  return bilinear(a, b, shape, spreadOfA, spreadOfB);
}

/** A block matrix. A vector is a column, or a row where its neighbours need one. Null is zeros of the size that fits, or else one. */
export function assembleBlocks(cells: readonly (readonly (Grid | null)[])[]): Grid {
  if (!cells[0]?.length || cells.some((row) => row.length !== cells[0].length)) {
    throw new InputError('blocks needs rows that all have the same number of blocks, and at least one');
  }
  // The block that sets each height and width, and the size that it sets.
  const heights: { size: number; shape: Shape }[] = [];
  const widths: typeof heights = [];
  const claim = (sizes: typeof heights, k: number, size: number, shape: Shape, where: string): void => {
    sizes[k] ??= { size, shape };
    if (sizes[k].size !== size) throw mismatch(`put in block ${where} ${k} both`, sizes[k].shape, shape);
  };
  const visit = (action: (cell: Grid, i: number, j: number) => void): void => {
    for (const [i, row] of cells.entries()) for (const [j, cell] of row.entries()) if (cell) action(cell, i, j);
  };
  const place = (shape: Shape, i: number, j: number, asRow: boolean): void => {
    claim(heights, i, asRow ? 1 : (shape[0] ?? 1), shape, 'row');
    claim(widths, j, asRow ? shape[0] : (shape[1] ?? 1), shape, 'column');
  };
  visit(({ shape }, i, j) => shape.length !== 1 && place(shape, i, j, false));
  visit(({ shape }, i, j) => shape.length === 1 && place(shape, i, j, heights[i]?.size === 1 || widths[j]?.size > 1));

  const offsets = (sizes: typeof heights, count: number): number[] => {
    const firsts = [0];
    for (let k = 0; k < count; k++) {
      firsts.push(firsts[k] + (sizes[k]?.size ?? 1));
    }
    return firsts;
  };
  const tops = offsets(heights, cells.length);
  const lefts = offsets(widths, cells[0].length);
  const shape = [tops[cells.length], lefts[cells[0].length]];
  const entries = new Array<Affine>(entryCount(shape)).fill(Affine.ZERO);
  visit((cell, i, j) => {
    const width = widths[j].size;
    for (const [k, entry] of cell.entries.entries())
      entries[(tops[i] + Math.floor(k / width)) * shape[1] + lefts[j] + (k % width)] = entry;
  });
  return { shape, entries };
}

export function requireRank({ shape }: Term, rank: number, operation: string): void {
  if (shape.length !== rank)
    throw new InputError(`${operation} needs a ${rank === 1 ? 'vector' : 'matrix'}, not ${describe(shape)}`);
}
