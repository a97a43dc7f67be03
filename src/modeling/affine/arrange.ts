// Operations that move entries about.
import { InputError } from '../../errors.js';
import { quote } from '../../problem/quote.js';
import { collect, Grid } from './grid.js';
import {
  describe,
  entryCount,
  isSquare,
  mismatch,
  requireIndex,
  requireRank,
  requireSize,
  requireSquare,
  type Shape,
} from './shape.js';

/** Sends each stored entry (i, j) to a place, or nowhere. Entries that meet add up. */
export function scatter(grid: Grid, shape: Shape, target: (i: number, j: number) => number | undefined): Grid {
  const columns = grid.shape[1] ?? 1;
  return collect(shape, grid.count, (link) => {
    for (let k = 0; k < grid.count; k++) {
      const source = grid.placeOf(k);
      const place = target(Math.floor(source / columns), source % columns);
      if (place !== undefined) link(place, grid.stored(k), 1);
    }
  });
}

/** Fetches each entry from a place of the grid. */
export function gather(grid: Grid, shape: Shape, source: (place: number) => number): Grid {
  const size = entryCount(shape);
  return collect(shape, grid.places ? Math.min(size, grid.count) : size, (link) => {
    for (let place = 0; place < size; place++) link(place, grid.at(source(place)), 1);
  });
}

export function transpose(grid: Grid): Grid {
  requireRank(grid.shape, 2, 'transpose');
  const [rows, columns] = grid.shape;
  if (grid.places) return scatter(grid, [columns, rows], (i, j) => j * rows + i);
  const source = (place: number): number => (place % rows) * columns + Math.floor(place / rows);
  const { numbers } = grid;
  if (!numbers) return gather(grid, [columns, rows], source);
  return Grid.ofNumbers(
    [columns, rows],
    numbers.map((_, place) => numbers[source(place)]),
  );
}

export function diagonal(grid: Grid): Grid {
  const [n] = grid.shape;
  if (grid.shape.length === 1) return scatter(grid, [n, n], (i) => i * n + i);
  if (isSquare(grid.shape)) return gather(grid, [n], (i) => i * n + i);
  throw new InputError(`diag needs a vector or a square matrix, not ${describe(grid.shape)}`);
}

export function reshape(grid: Grid, shape: Shape): Grid {
  if (shape.length > 2 || entryCount(shape.map(requireSize)) !== entryCount(grid.shape))
    throw new InputError(`cannot reshape ${describe(grid.shape)} to ${shape.join('×') || 'a scalar'}`);
  return new Grid(shape, grid.stored, grid.places, grid.numbers);
}

/** The entries with these indices along each axis. A single index drops its axis. */
export function select(grid: Grid, axes: readonly (number | ArrayLike<number>)[]): Grid {
  const { shape } = grid;
  if (axes.length !== shape.length) {
    const wanted = ['no index', 'one index', 'two indices'][shape.length];
    throw new InputError(`${describe(shape)} takes ${wanted}, not ${axes.length}`);
  }
  const isList = (axis: unknown): axis is ArrayLike<number> => Array.isArray(axis) || ArrayBuffer.isView(axis);
  const [rows = [0], columns = [0]] = axes.map((axis, k) =>
    (isList(axis) ? Array.from(axis) : [axis]).map((index) => requireIndex(index, shape[k], shape)),
  );
  const kept = axes.filter(isList).map(({ length }) => requireSize(length));
  const width = columns.length;
  return gather(grid, kept, (place) => rows[Math.floor(place / width)] * (shape[1] ?? 1) + columns[place % width]);
}

/** The start and the end of a slice, which leaves out the end. Negative ones count from the far side. */
export type Range = readonly [start?: number, end?: number];

export function slice(grid: Grid, ranges: readonly Range[]): Grid {
  const spans = grid.shape.map((length, axis) => {
    const range = ranges[axis] ?? [];
    if (!Array.isArray(range)) throw new InputError('a slice of a matrix takes [start, end] for rows and for columns');
    const [start = 0, end = length] = range;
    const [first, last] = [start, end].map((index) => (index < 0 ? index + length : index));
    if (Number.isInteger(first) && Number.isInteger(last) && first >= 0 && first < last && last <= length)
      return [first, last - first];
    throw new InputError(`the slice from ${quote(start)} to ${quote(end)} is empty or outside ${describe(grid.shape)}`);
  });
  const shape = spans.map(([, length]) => length);
  const [[top, rows] = [0, 1], [left, columns] = [0, 1]] = spans;
  const width = grid.shape[1] ?? 1;
  if (grid.count >= rows * columns)
    return gather(grid, shape, (place) => (top + Math.floor(place / columns)) * width + left + (place % columns));
  return scatter(grid, shape, (i, j) =>
    i >= top && i < top + rows && j >= left && j < left + columns ? (i - top) * columns + j - left : undefined,
  );
}

/** The entries of each grid in turn, as one vector. */
export function concatenate(grids: readonly Grid[]): Grid {
  const length = grids.reduce((total, { shape }) => total + entryCount(shape), 0);
  const links = grids.reduce((total, { count }) => total + count, 0);
  return collect([requireSize(length)], links, (link) => {
    let first = 0;
    for (const grid of grids) {
      grid.visit((entry, place) => link(first + place, entry, 1));
      first += entryCount(grid.shape);
    }
  });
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
    for (let k = 0; k < count; k++) firsts.push(firsts[k] + (sizes[k]?.size ?? 1));
    return firsts;
  };
  const tops = offsets(heights, cells.length);
  const lefts = offsets(widths, cells[0].length);
  const shape = [tops[cells.length], lefts[cells[0].length]];
  const links = cells.flat().reduce((total, cell) => total + (cell?.count ?? 0), 0);
  return collect(shape, links, (link) =>
    visit((cell, i, j) => {
      const width = widths[j].size;
      cell.visit((entry, k) => link((tops[i] + Math.floor(k / width)) * shape[1] + lefts[j] + (k % width), entry, 1));
    }),
  );
}

/** One factor of a tensor product of spaces: its dimension, and the step between its indices. The first factor's is longest. */
function subsystem(shape: Shape, dimensions: readonly number[], index: number, operation: string): [number, number] {
  const order = requireSquare(shape, operation);
  const product = (list: readonly number[]): number => list.reduce((total, size) => total * requireSize(size), 1);
  if (!Array.isArray(dimensions) || product(dimensions) !== order)
    throw new InputError(`${operation} needs a list of dimensions whose product is the matrix's order, ${order}`);
  if (!Number.isInteger(index) || index < 0 || index >= dimensions.length)
    throw new InputError(`${operation} needs a subsystem from 0 to ${dimensions.length - 1}, not ${quote(index)}`);
  return [dimensions[index], product(dimensions.slice(index + 1))];
}

export function partialTrace(grid: Grid, dimensions: readonly number[], index: number): Grid {
  const [size, step] = subsystem(grid.shape, dimensions, index, 'partialTrace');
  const n = grid.shape[0] / size;
  const digit = (i: number): number => Math.floor(i / step) % size;
  const rest = (i: number): number => Math.floor(i / (step * size)) * step + (i % step);
  return scatter(grid, [n, n], (i, j) => (digit(i) === digit(j) ? rest(i) * n + rest(j) : undefined));
}

export function partialTranspose(grid: Grid, dimensions: readonly number[], index: number): Grid {
  const [size, step] = subsystem(grid.shape, dimensions, index, 'partialTranspose');
  const digit = (i: number): number => Math.floor(i / step) % size;
  return scatter(grid, grid.shape, (i, j) => {
    const shift = (digit(j) - digit(i)) * step;
    return (i + shift) * grid.shape[0] + j - shift;
  });
}
