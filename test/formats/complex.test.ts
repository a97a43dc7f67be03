import { expect, test } from 'vitest';
import { parse } from '../../src/formats/parse.js';
import { solve } from '../../src/solver/solve.js';
import { type MatValue, matFile, row } from './mat-writer.js';

const complex = (real: number[], imaginary: number[]) => ({ ...row(...real), imaginary: [imaginary] });
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 5));

async function solved(variables: Record<string, MatValue>) {
  const messages: string[] = [];
  const problem = await parse(matFile(variables), { onMessage: (message) => messages.push(message) });
  const { status, objective, solution } = await solve(problem, { backend: 'wasm', threads: 1, tolerance: 1e-9 });
  expect(status).toBe('optimal');
  return { objective, messages, ...solution };
}

// C = [2, 3 − 4i; 3 + 4i, 2] has the least eigenvalue −3.
const leastEigenvalue = { A: row(1, 0, 0, 1), b: row(1), c: complex([2, 3, 3, 2], [0, 4, -4, 0]) };

test.each([{ s: row(2), scomplex: row(1) }, { z: row(2) }])('a Hermitian matrix (%#)', async (fields) => {
  const { objective, variables, constraints } = await solved({ ...leastEigenvalue, K: { fields } });
  const { value: Y, dual: S } = variables[0];
  // Entry (1, 0) of X and of Z = C + 3 I, by the manual's formulas.
  const entry = (M: Float64Array) => [M[4] + M[14], M[12] - M[6]];
  expect([objective, ...constraints[0].dual]).toEqual(near(-3, -3));
  expect([...entry(Y).map((part) => part / 2), ...entry(S)]).toEqual(near(-0.3, -0.4, 3, 4));
});

test('imaginary parts that meet real variables have no effect, and a message says so', async () => {
  const { objective, messages } = await solved({ ...leastEigenvalue, K: { fields: { s: row(2) } } });
  expect([objective, ...messages]).toEqual([...near(-1), expect.stringMatching(/have no effect/)]);
});

// Minimize t with t ≥ |z|, (1 + i) z = −1 + 7i and w = z, so that z = w = 3 + 4i. The variables are w, t and z.
const modulus = {
  b: complex([-1, 0], [7, 0]),
  c: row(0, 1, 0),
  K: { fields: { f: row(1), q: row(2), xcomplex: row(1, 3), ycomplex: row(1, 2) } },
};
const parts = (...lists: number[][]) => ({
  rows: lists.slice(0, lists.length / 2),
  imaginary: lists.slice(lists.length / 2),
});

test.each([
  { A: parts([0, 0, 1], [1, 0, -1], [0, 0, 1], [0, 0, 0]) },
  { At: { ...parts([0, 1], [0, 0], [1, -1], [0, 0], [0, 0], [-1, 0]), sparse: true } },
])('complex scalars and equations (%#)', async (matrix) => {
  const { variables, constraints, messages } = await solved({ ...modulus, ...matrix });
  expect(variables.map(({ value }) => [...value])).toEqual([near(3), near(5, 3, 4), near(4)]);
  // y₁ = (−1 + 7i)/10, and Re(bᴴy) = 5.
  expect(constraints.map(({ dual }) => [...dual])).toEqual([near(-0.1, 0), near(0.7, 0)]);
  expect(messages).toEqual([]);
});
