/** The reference's arithmetic against integers. */
import { describe, expect, it } from 'vitest';
import type { Matrix } from '../../src/backends/backend.js';
import { ExtendedBackend } from '../../src/backends/extended/extended-backend.js';
import { pairsOf } from '../../src/backends/extended/pairs.js';
import { Bench, wild } from './harness.js';

/** Every double is a whole multiple of 2^-1074. */
const UNIT = 1n << 1074n;

function exactly(value: number) {
  const bits = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer)[0];
  const [exponent, fraction] = [bits >> 52n, bits & ((1n << 52n) - 1n)];
  const size = exponent === 0n ? fraction : (fraction | (1n << 52n)) << (exponent - 1n);
  return value < 0 ? -size : size;
}

function integers(matrix: Matrix) {
  const pairs = pairsOf(matrix);
  return Array.from({ length: pairs.length / 2 }, (_, i) => exactly(pairs[2 * i]) + exactly(pairs[2 * i + 1]));
}

const abs = (value: bigint) => (value < 0n ? -value : value);
const sum = (terms: bigint[]) => terms.reduce((total, term) => total + term, 0n);

function expectBits(actual: bigint, exact: bigint, size: bigint, bits: number) {
  const error = abs(actual - exact);
  if (error > 0n) expect(abs(size).toString(2).length - error.toString(2).length).toBeGreaterThanOrEqual(bits);
}

const backend = new ExtendedBackend();
const bench = new Bench(backend);

/** Entries that use all their bits. */
function full(rows: number, columns: number, entry: (i: number, j: number) => number) {
  const matrix = bench.matrix(rows, columns, 1, entry);
  backend.divide(matrix, matrix, bench.positive(rows * columns));
  return matrix;
}

describe('double-double entries', () => {
  const [a, b] = [0, 1].map(() => full(500, 1, (i) => wild(i) * bench.normal()));
  const [x, y] = [a, b].map(integers);
  const out = backend.allocate(500);

  it('add, even where the high parts cancel', () => {
    backend.combine(out, 1, a, -1, b);
    for (const [i, z] of integers(out).entries()) expectBits(z, x[i] - y[i], x[i] - y[i], 104);
    const near = backend.allocate(500);
    backend.combine(near, 1, a, 1e-17, b);
    backend.combine(out, 1, a, -1, near);
    const w = integers(near);
    for (const [i, z] of integers(out).entries()) expectBits(z, x[i] - w[i], x[i] - w[i], 104);
  });

  it('multiply', () => {
    backend.times(out, a, b);
    for (const [i, z] of integers(out).entries()) expectBits(z * UNIT, x[i] * y[i], x[i] * y[i], 103);
  });

  it('divide', () => {
    backend.divide(out, a, b);
    for (const [i, z] of integers(out).entries()) expectBits(z * y[i], x[i] * UNIT, x[i] * UNIT, 103);
  });

  it('take roots', () => {
    const positive = full(500, 1, (i) => wild(i) * bench.random());
    const squares = integers(positive);
    backend.sqrt(out, positive);
    for (const [i, z] of integers(out).entries()) expectBits(z * z, squares[i] * UNIT, z * z, 102);
  });

  it('are ordered by their low parts too, and read rounded', async () => {
    const [close, least] = [backend.allocate(3), backend.allocate(1)];
    backend.combine(close, 1, bench.vector([1, 1, 1]), 2 ** -80, bench.vector([1, -1, 0]));
    backend.minimum({ matrix: least, index: 0 }, close);
    expect(integers(least)).toEqual([UNIT - (UNIT >> 80n)]);
    expect(await backend.read(least)).toEqual([Float64Array.of(1)]);
  });
});

describe.each([1, 7, 8, 9, 131, 1000])('double-double sums of %i products', (inner) => {
  it.each([
    ['both signs', bench.normal, 103],
    ['one sign', bench.random, 100],
  ])('of %s', (_, draw, bits) => {
    const [a, b] = [3, 4].map((rows) => full(rows, inner, (i) => wild(i) * draw()));
    const [x, y] = [a, b].map(integers);
    const [out, square] = [backend.allocate(3, 4), backend.allocate(1)];
    backend.multiply(out, a, b, { transposeB: true });
    for (const [at, z] of integers(out).entries()) {
      const terms = Array.from({ length: inner }, (_, t) => x[(at >> 2) * inner + t] * y[(at & 3) * inner + t]);
      expectBits(z * UNIT, sum(terms), sum(terms.map(abs)), bits);
    }
    backend.dot({ matrix: square, index: 0 }, a, a);
    const exact = sum(x.map((value) => value * value));
    expectBits(integers(square)[0] * UNIT, exact, exact, 99);
  });
});

it('solves a Hilbert system of condition 1e28 to three digits', async () => {
  // Scaled by the least common multiple of 1 … 39, the matrix and its row sums are whole numbers.
  const n = 20;
  const a = bench.symmetric(n, 1, (i, j) => 5_342_931_457_063_200 / (i + j + 1));
  const [x, failed] = [backend.allocate(n), bench.cell()];
  backend.multiply(x, a, bench.vector(new Array(n).fill(1)));
  const factorization = backend.factorization(n);
  factorization.factor(a, { bits: 106, shift: 0 }, failed);
  factorization.solve(x);
  const [solution, cells] = await backend.read(x, failed.matrix);
  expect(cells[1]).toBe(0);
  for (const value of solution) expect(Math.abs(value - 1)).toBeLessThan(1e-3);
});
