// Sums and products of grids. Each takes time for the stored entries that meet, and no others.
import { InputError } from '../../errors.js';
import { Affine, VARIABLE, Varying } from './affine.js';
import { collect, Grid, type Link } from './grid.js';
import { commonShape, describe, entryCount, mismatch, type Shape, sameShape } from './shape.js';

/** Σ weights[k] · grids[k]. A scalar stands for itself in every entry. */
export function combine(verb: string, grids: readonly Grid[], weights: readonly number[]): Grid {
  const shape = commonShape(verb, grids);
  const filled = grids.filter(({ count }) => count > 0);
  if (filled.length === 1 && sameShape(filled[0].shape, shape) && weights[grids.indexOf(filled[0])] === 1)
    return filled[0];
  if (shape.length === 0) {
    const parts = grids.map((grid) => grid.at(0));
    return Grid.of(shape, [new Affine(parts, weights)]);
  }
  const size = entryCount(shape);
  const links = grids.reduce((total, grid) => total + grid.count * (grid.shape.length > 0 ? 1 : size), 0);
  return collect(shape, links, (link) => {
    for (const [k, grid] of grids.entries()) {
      grid.visit((entry, place) => {
        if (grid.shape.length > 0) link(place, entry, weights[k]);
        else for (let each = 0; each < size; each++) link(each, entry, weights[k]);
      });
    }
  });
}

export const negate = (grid: Grid): Grid => combine('negate', [grid], [-1]);

export function total(grid: Grid): Grid {
  return collect([], grid.count, (link) => grid.visit((entry) => link(0, entry, 1)));
}

/** Adds the product of two sums, of which one must hold no variable. */
export function linkProduct(link: Link, place: number, a: Affine, b: Affine): void {
  if (b.holds === 0) link(place, a, b.evaluate());
  else if (a.holds === 0) link(place, b, a.evaluate());
  else if (!(b.holds & VARIABLE)) link(place, new Varying(a, () => b.evaluate()), 1);
  else if (!(a.holds & VARIABLE)) link(place, new Varying(b, () => a.evaluate()), 1);
  else if (a.constant() !== undefined) link(place, b, a.evaluate());
  else if (b.constant() !== undefined) link(place, a, b.evaluate());
  else {
    throw new InputError(
      'cannot multiply two expressions that both hold variables: the result would not be affine. ' +
        'For vᵀP v use quadForm(v, P), and for vᵀv use sumSquares(v)',
    );
  }
}

/** Adds the product of the stored entries `ofA` and `ofB` to the entry at a place. */
type Meet = (place: number, ofA: number, ofB: number) => void;

function bilinear(a: Grid, b: Grid, shape: Shape, links: number, fill: (meet: Meet) => void): Grid {
  return collect(shape, links, (link) =>
    fill((place, ofA, ofB) => {
      if (a.numbers && b.numbers) link(place, Affine.ONE, a.numbers[ofA] * b.numbers[ofB]);
      else if (b.numbers) link(place, a.stored(ofA), b.numbers[ofB]);
      else if (a.numbers) link(place, b.stored(ofB), a.numbers[ofA]);
      else linkProduct(link, place, a.stored(ofA), b.stored(ofB));
    }),
  );
}

/** The products of matching entries, each added to the place that `target` gives. */
function matching(a: Grid, b: Grid, shape: Shape, target: (place: number) => number): Grid {
  const fewer = a.count <= b.count ? a : b;
  return bilinear(a, b, shape, fewer.count, (meet) => {
    for (let k = 0; k < fewer.count; k++) {
      const place = fewer.placeOf(k);
      const [ofA, ofB] = fewer === a ? [k, b.find(place)] : [a.find(place), k];
      if (ofA >= 0 && ofB >= 0) meet(target(place), ofA, ofB);
    }
  });
}

export function innerProduct(a: Grid, b: Grid): Grid {
  if (!sameShape(a.shape, b.shape)) throw mismatch('take the inner product of', a.shape, b.shape);
  return matching(a, b, [], () => 0);
}

export function entrywiseProduct(a: Grid, b: Grid): Grid {
  const shape = commonShape('multiply the entries of', [a, b]);
  return sameShape(a.shape, b.shape) ? matching(a, b, shape, (place) => place) : kronecker(a, b);
}

/** A vector is a column, and two vectors give a vector. A scalar scales. */
export function kronecker(a: Grid, b: Grid): Grid {
  const [[rowsOfA = 1, columnsOfA = 1], [rows = 1, columns = 1]] = [a.shape, b.shape];
  const width = columnsOfA * columns;
  const shape = [rowsOfA * rows, width].slice(0, Math.max(a.shape.length, b.shape.length));
  return bilinear(a, b, shape, a.count * b.count, (meet) => {
    for (let ofA = 0; ofA < a.count; ofA++) {
      const outer = a.placeOf(ofA);
      const corner = Math.floor(outer / columnsOfA) * rows * width + (outer % columnsOfA) * columns;
      for (let ofB = 0; ofB < b.count; ofB++) {
        const inner = b.placeOf(ofB);
        meet(corner + Math.floor(inner / columns) * width + (inner % columns), ofA, ofB);
      }
    }
  });
}

/** The matrix product, where a vector is a row on the left and a column on the right. A scalar scales. */
export function multiply(a: Grid, b: Grid): Grid {
  if (a.shape.length === 0 || b.shape.length === 0) return kronecker(a, b);
  const [inner, columns = 1] = b.shape;
  if (a.shape.at(-1) !== inner) throw mismatch('multiply', a.shape, b.shape);
  const shape = [...a.shape.slice(0, -1), ...b.shape.slice(1)];
  const rows = entryCount(a.shape) / inner;
  if (!a.places && !b.places) {
    return bilinear(a, b, shape, rows * b.count, (meet) => {
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < columns; j++)
          for (let k = 0; k < inner; k++) meet(i * columns + j, i * inner + k, k * columns + j);
      }
    });
  }
  if (!a.places) {
    return bilinear(a, b, shape, rows * b.count, (meet) => {
      for (let i = 0; i < rows; i++) {
        for (let ofB = 0; ofB < b.count; ofB++) {
          const place = b.placeOf(ofB);
          meet(i * columns + (place % columns), i * inner + Math.floor(place / columns), ofB);
        }
      }
    });
  }
  return bilinear(a, b, shape, (a.count * b.count) / inner, (meet) => {
    for (let ofA = 0; ofA < a.count; ofA++) {
      const place = a.placeOf(ofA);
      const [i, k] = [Math.floor(place / inner), place % inner];
      for (let ofB = b.before(k * columns), end = b.before((k + 1) * columns); ofB < end; ofB++)
        meet(i * columns + (b.placeOf(ofB) % columns), ofA, ofB);
    }
  });
}

/** A function of sums that hold no variable. It follows them if they hold parameters. */
export function derived(read: () => number, varies: boolean): Affine {
  const now = read();
  return varies ? new Varying(Affine.ONE, read) : Affine.of(now);
}

export function reciprocal(divisor: Grid): Grid {
  if (divisor.shape.length > 0) throw new InputError(`div takes a scalar, not ${describe(divisor.shape)}`);
  const entry = divisor.at(0);
  if (entry.holds & VARIABLE) throw new InputError('cannot divide by a variable: the result would not be affine');
  const read = (): number => {
    const value = entry.evaluate();
    if (value === 0) throw new InputError('cannot divide by 0');
    return 1 / value;
  };
  return Grid.of([], [derived(read, entry.holds !== 0)]);
}
