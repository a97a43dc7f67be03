import { afterAll, expect } from 'vitest';
import { normal, seededRandom } from '../../src/random.js';
import { Solver } from '../../src/solver/solve.js';

export const solver = new Solver({ backend: 'wasm', threads: 1 });
afterAll(() => solver.close());

/** Matches numbers to 5e-5, in arrays and complex values too. */
export function near(expected) {
  if (typeof expected === 'number') return expect.closeTo(expected, 4);
  return Array.isArray(expected) ? expected.map(near) : { re: near(expected.re), im: near(expected.im) };
}

export async function solved(model, tolerance = 1e-9) {
  const result = await model.solve({ tolerance }, solver);
  expect(result.status).toBe('optimal');
  return result.objective;
}

export const list = (length, entry) => Array.from({ length }, (_, k) => entry(k));

export function draws(seed) {
  const random = seededRandom(seed);
  const vector = (length) => list(length, () => normal(random));
  return {
    vector,
    matrix: (rows, columns) => list(rows, () => vector(columns)),
    size: (least, most) => least + Math.floor(random() * (most - least + 1)),
  };
}

export const dot = (a, b) => a.reduce((total, entry, k) => total + entry * b[k], 0);
export const transposed = (A) => A[0].map((_, j) => A.map((row) => row[j]));
export const multiplied = (A, B) => A.map((row) => transposed(B).map((column) => dot(row, column)));

/** By rotations that make the columns orthogonal, so that it shares nothing with the library's method. */
export function singularValuesOf(A) {
  const columns = transposed(A);
  for (let sweep = 0; sweep < 30; sweep++) {
    for (let p = 0; p < columns.length; p++) {
      for (let q = 0; q < p; q++) {
        const [a, b] = [columns[p], columns[q]];
        const angle = Math.atan2(2 * dot(a, b), dot(a, a) - dot(b, b)) / 2;
        columns[p] = a.map((entry, k) => Math.cos(angle) * entry + Math.sin(angle) * b[k]);
        columns[q] = a.map((entry, k) => Math.cos(angle) * b[k] - Math.sin(angle) * entry);
      }
    }
  }
  return columns.map((column) => Math.hypot(...column)).sort((a, b) => b - a);
}

export function eigenvaluesOf(A) {
  const shift = Math.hypot(...A.flat());
  const shifted = A.map((row, i) => row.map((entry, j) => entry + (i === j ? shift : 0)));
  return singularValuesOf(shifted).map((value) => value - shift);
}

export const embedded = ({ re, im }) => [
  ...re.map((row, i) => [...row, ...im[i].map((entry) => -entry)]),
  ...re.map((row, i) => [...im[i], ...row]),
];
