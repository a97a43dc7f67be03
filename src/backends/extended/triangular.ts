/** Cholesky factors and triangular solves, all as dot products along rows. */
import type { Cell, Factorization, Matrix } from '../backend.js';
import { add, divide, negate, ONE, sqrt, subtract, times, type Wide, wide, ZERO } from './double-double.js';
import { get, type Pairs, pairsOf, put, setCell, zeros } from './pairs.js';
import { Panel } from './panel.js';

/**
 * Factors the matrix whose lower triangle is given by `entry`. The panel gets l, and `emit` each entry of it.
 * False if a pivot is not a positive number.
 */
function factorRows(
  l: Panel,
  n: number,
  entry: (i: number, j: number) => Wide,
  emit: (i: number, j: number, value: Wide) => void,
): boolean {
  const pivots: Wide[] = [];
  l.reserve(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = subtract(entry(i, j), l.dot(i * n, l, j * n, j));
      if (j === i && !(rest.hi > 0)) return false;
      if (j === i) pivots.push(sqrt(rest));
      const value = j === i ? pivots[i] : divide(rest, pivots[j]);
      l.put(i * n + j, value);
      emit(i, j, value);
    }
  }
  return true;
}

export function cholesky(out: Pairs, a: Pairs, n: number, scratch: Panel): boolean {
  return factorRows(
    scratch,
    n,
    (i, j) => get(a, i * n + j),
    (i, j, value) => {
      put(out, j * n + i, ZERO);
      put(out, i * n + j, value);
    },
  );
}

export function invertLower(out: Pairs, l: Pairs, n: number, rows: Panel, column: Panel): void {
  const pivots = Array.from({ length: n }, (_, i) => get(l, i * n + i));
  rows.load(l, n, n);
  column.reserve(n);
  out.fill(0);
  for (let j = 0; j < n; j++) {
    for (let i = j; i < n; i++) {
      const value = divide(i === j ? ONE : negate(rows.dot(i * n + j, column, j, i - j)), pivots[i]);
      column.put(i, value);
      put(out, i * n + j, value);
    }
  }
}

/** Scaling to unit diagonal would change nothing here: floating-point Cholesky is as accurate either way. */
export class ExtendedFactorization implements Factorization {
  /** l below the diagonal and lᵀ above it, so that both solves run along rows. */
  private readonly factors = new Panel();
  private readonly solution = new Panel();
  private readonly pivots: Pairs;

  constructor(private readonly order: number) {
    this.pivots = zeros(order);
    this.solution.reserve(order);
  }

  factor(a: Matrix, { shift }: { shift: number }, failed: Cell): void {
    const { order: n, factors, pivots } = this;
    const entries = pairsOf(a);
    const growth = add(ONE, wide(shift));
    const entry = (i: number, j: number): Wide => {
      const value = get(entries, i * n + j);
      return i === j ? times(value.hi === 0 ? ONE : value, growth) : value;
    };
    pivots.fill(Number.NaN);
    const definite = factorRows(factors, n, entry, (i, j, value) => {
      if (i === j) put(pivots, i, value);
      else factors.put(j * n + i, value);
    });
    setCell(failed, definite ? ZERO : ONE);
  }

  solve(b: Matrix): void {
    const { order: n, factors, solution, pivots } = this;
    const x = pairsOf(b);
    for (let column = 0; column < b.columns; column++) {
      const substitute = (i: number, first: number, count: number): void => {
        const at = i * b.columns + column;
        const value = divide(subtract(get(x, at), factors.dot(i * n + first, solution, first, count)), get(pivots, i));
        solution.put(i, value);
        put(x, at, value);
      };
      for (let i = 0; i < n; i++) substitute(i, 0, i);
      for (let i = n - 1; i >= 0; i--) substitute(i, i + 1, n - 1 - i);
    }
  }
}
