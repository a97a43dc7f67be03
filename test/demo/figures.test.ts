import { expect, test } from 'vitest';
import * as format from '../../demo/page/format.js';
import { crossover } from '../../demo/page/report.js';
import { centralPath, centre, OBJECTIVE, SIDES, slacks } from '../../demo/polygon.js';
import { pictureOf } from '../../demo/worker/answer.js';
import { eigenvalues } from '../../src/algebra/eigenvalues.js';

const matrix = (n, entry) => Float64Array.from({ length: n * n }, (_, at) => entry(Math.floor(at / n), at % n));

test.each([1, 2, 3, 40])('the spectrum of min(i, j) of order %i matches its closed form', (n) => {
  eigenvalues(
    matrix(n, (i, j) => Math.min(i, j) + 1),
    n,
  ).forEach((value, k) => {
    expect(value).toBeCloseTo(1 / (2 * Math.sin(((2 * k + 1) * Math.PI) / (4 * n + 2))) ** 2, 10);
  });
});

test.each([
  ['rank one', () => 1, [4, 0, 0, 0]],
  ['diagonal', (i, j) => (i === j ? i - 1 : 0), [2, 1, 0, -1]],
  ['zero', () => 0, [0, 0, 0, 0]],
  ['a permutation', (i, j) => Number(i + j === 3), [1, 1, -1, -1]],
])('the spectrum of a matrix that is %s', (_, entry, expected) => {
  expect([...eigenvalues(matrix(4, entry), 4)]).toEqual(expected.map((value) => expect.closeTo(value, 13)));
});

test('a shrunken heat map keeps a lone entry', () => {
  const rows = Array.from({ length: 300 }, (_, i) => i);
  const { cells, side } = pictureOf(
    matrix(300, (i, j) => (i === 299 && j === 299 ? -5 : 0)),
    rows,
  );
  expect([side, cells.at(-1), cells.filter(Boolean).length]).toEqual([256, -5, 1]);
});

test('the central path is dual feasible and ends at the best corner', () => {
  const duals = slacks(centre(2)).map((slack) => 2 / slack);
  for (const axis of [0, 1]) {
    expect(SIDES.reduce((sum, { normal }, i) => sum + duals[i] * normal[axis], OBJECTIVE[axis])).toBeCloseTo(0, 7);
  }
  expect(centralPath().at(-1)).toEqual([expect.closeTo(9, 1), expect.closeTo(5.4, 1)]);
});

test('the crossover is where the GPU starts to win for good, with the right answer', () => {
  const point = (size, seconds, status = 'optimal') => ({
    size,
    runs: { wasm: { status: 'optimal', seconds: 1 }, webgpu: { status, seconds } },
  });
  expect(crossover([point(10, 0.5), point(20, 2), point(30, 0.9), point(40, 0.2)])).toBe(30);
  expect(crossover([point(10, 0.5), point(20, 2)])).toBeNull();
  expect(crossover([point(10, 2), point(20, 0.1, 'inaccurate')])).toBeNull();
});

test('numbers are written for reading', () => {
  expect([format.objective(2.5), format.objective(Number.NaN), format.count(1234567)]).toEqual([
    '2.500000000',
    '–',
    '1,234,567',
  ]);
  expect([0.01234, 12.34].map(format.seconds)).toEqual(['12.3 ms', '12.3 s']);
});
