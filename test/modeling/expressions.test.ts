import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { blocks, constant, identity, Model, norm, product, stack, sum } from '../../src/modeling/index.js';

const A = [
  [1, 2, 3],
  [4, 5, 6],
];
const sparseA = { shape: [2, 3], entries: A.flatMap((row, i) => row.map((value, j) => [i, j, value])) };
const a = constant(A);
const v = constant(Float64Array.of(1, 0, -1));

describe('operations', () => {
  test.each([
    [
      () => a.plus(1).minus(A),
      [
        [1, 1, 1],
        [1, 1, 1],
      ],
    ],
    [() => a.times(v), [-2, -2]],
    [() => a.times([1, 0, -1]), [-2, -2]],
    [() => product(sparseA, v), [-2, -2]],
    [() => constant([1, -1]).times(sparseA), [-3, -3, -3]],
    [
      () => product(A, v.diag(), a.transpose()),
      [
        [-8, -14],
        [-14, -20],
      ],
    ],
    [() => product([1, 1], a, [0, 1, 0]), 7],
    [() => constant(2).times(A).row(1), [8, 10, 12]],
    [() => a.times(-1).column(2), [-3, -6]],
    [() => a.dot(sparseA), 91],
    [() => a.pick([1, 0], [0, 2]).diag(), [4, 3]],
    [() => a.pick([0, 1], [1, 2]).trace(), 8],
    [() => stack([a.at(1, 0), v.pick([2, 0]), [7], a.sum()]), [4, -1, 1, 7, 21]],
    [() => sum([v, 1, [1, 2, 3]]), [3, 3, 3]],
    [() => sum([]), 0],
    [() => v.neg().div(2), [-0.5, 0, 0.5]],
    [() => v.hadamard([2, 3, 4]), [2, 0, -4]],
    [() => a.hadamard(sparseA).row(1), [16, 25, 36]],
    [() => constant(2).minus(v), [1, 2, 3]],
    [() => stack([v.slice(1), v.slice(0, -2), v.slice()]), [0, -1, 1, 1, 0, -1]],
    [() => a.slice([1], [0, 2]), [[4, 5]]],
    [() => a.slice([], [-1]), [[3], [6]]],
    [() => identity(5).slice([1, 3], [2]).reshape(6), [0, 0, 0, 1, 0, 0]],
    [() => a.reshape(3, 2).row(1), [3, 4]],
    [() => a.transpose().reshape(6), [1, 4, 2, 5, 3, 6]],
    [() => v.kron([1, 2]), [1, 2, 0, 0, -1, -2]],
    [() => identity(2).kron(A).row(3), [0, 0, 0, 4, 5, 6]],
    [() => a.kron(identity(2)).row(3), [0, 4, 0, 5, 0, 6]],
    [
      () =>
        blocks([
          [identity(2), [5, 6]],
          [[7, 8], 9],
        ]),
      [
        [1, 0, 5],
        [0, 1, 6],
        [7, 8, 9],
      ],
    ],
    [
      () =>
        blocks([
          [0, [7, 8]],
          [[5, 6], identity(2)],
        ]),
      [
        [0, 7, 8],
        [5, 1, 0],
        [6, 0, 1],
      ],
    ],
    [
      () =>
        blocks([
          [a, 0],
          [0, 1],
        ]),
      [
        [1, 2, 3, 0],
        [4, 5, 6, 0],
        [0, 0, 0, 1],
      ],
    ],
  ])('%s', (build, expected) => {
    expect(build().value).toEqual(expected);
  });
});

describe('mistakes', () => {
  const model = new Model();
  const x = model.vector(3, 'x');
  const X = model.symmetric(2);
  test.each([
    [() => x.plus([1, 2]), 'cannot add a vector of length 3 and a vector of length 2'],
    [() => X.times(x), 'cannot multiply a 2×2 matrix and a vector of length 3'],
    [() => X.dot(A), 'a 2×2 matrix and a 2×3 matrix'],
    [() => X.le(x), 'cannot compare a 2×2 matrix and a vector of length 3'],
    [() => X.succeq(1), 'not a 2×2 matrix and a scalar'],
    [
      () =>
        X.times([
          [1, 2],
          [3, 4],
        ]).succeq(0),
      'entries (1, 0) and (0, 1) differ',
    ],
    [() => x.normLe(x), 'needs a scalar bound'],
    [() => blocks([[X, x]]), 'a 2×2 matrix and a vector of length 3'],
    [() => x.dot(x), 'would not be affine'],
    [() => x.at(3), 'index 3 is outside a vector of length 3'],
    [() => X.at(0), 'takes two indices'],
    [() => x.plus([1, Number.NaN, 3]), /found NaN at entry 1 of a vector of length 3$/],
    [
      () =>
        X.dot([
          [1, 2],
          [undefined, 4],
        ]),
      /found undefined at entry \(1, 0\) of a 2×2 matrix$/,
    ],
    [() => x.plus('1'), /found "1"$/],
    [() => x.le(Infinity), 'only the bounds of a declaration may be infinite'],
    [() => x.times({ entries: [] }), 'a sparse matrix is { shape'],
    [() => x.div(0), 'cannot divide by 0'],
    [() => x.div(x.at(0)), 'cannot divide by a variable'],
    [() => x.slice(2, 4), 'the slice from 2 to 4 is empty or outside a vector of length 3'],
    [() => X.slice(0, 1), 'takes [start, end] for rows and for columns'],
    [() => x.reshape(2, 2), 'cannot reshape a vector of length 3 to 2×2'],
    [() => x.hadamard([1, 2]), 'a vector of length 3 and a vector of length 2'],
    [() => X.partialTrace([2, 2], 0), "whose product is the matrix's order, 2"],
    [() => X.partialTranspose([2, 1], 2), 'a subsystem from 0 to 1, not 2'],
    [() => Object.assign(x, { value: [1, 2, 3] }), 'only a parameter can be given a value'],
    [() => model.matrix(2, 2).plus(identity(2).times(1e15)).succeq(0), 'entries (1, 0) and (0, 1) differ'],
    [() => model.vector(2, { name: 'y', lower: [0, 3], upper: 2 }), 'y[1] cannot be at least 3 and at most 2'],
    [() => model.scalar({ lower: Infinity }), 'cannot be at least Infinity'],
    [() => model.scalar({ lower: Number.NaN }), 'found NaN'],
    [() => model.vector(2, { lower: [1, 2, 3] }), 'the lower bound of a vector of length 2 cannot be'],
    [() => model.vector(2, { min: 0 }), 'unknown field "min"'],
    [() => model.vector(2, 3), 'a name or { name, lower, upper }'],
    [
      () =>
        model.symmetric(2, {
          upper: [
            [1, 2],
            [3, 4],
          ],
        }),
      'their bounds differ',
    ],
    [() => model.hermitian(2, { lower: 0 }), 'unknown field "lower"'],
    [() => x.plus([x.at(0), 1, 2]), 'use stack or blocks'],
    [() => X.plus([[1, 2], [3]]), 'row 1 of a matrix is a vector of length 1'],
    [() => x.at(0) >= 1, 'operators do not work'],
    [() => x.value, 'x has no value'],
    [() => x.ge(0).dual, 'no dual value'],
    [() => model.vector(0), 'at least 1'],
    [() => model.minimize(x), 'must be a scalar, not a vector of length 3'],
    [() => model.constrain(x), 'takes one constraint'],
    [() => model.constrain(x.ge(0), x.le(1)), 'its own call'],
    [() => new Model().constrain(x.ge(0)), 'x belongs to another model'],
  ])('%s', (attempt, message) => {
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });
});

describe('printing', () => {
  const model = new Model();
  const [x, X, H] = [model.vector(9, 'x'), model.symmetric(2, 'X'), model.hermitian(2, 'H')];
  const t = model.scalar();
  test.each([
    [() => x, 'x'],
    [() => x.at(0).times(2).minus(x.at(1)).plus(3).minus(t.div(3)), '2 x[0] - x[1] - 0.333333 var4 + 3'],
    [() => x.sum(), 'x[0] + x[1] + x[2] + x[3] + … + x[8]'],
    [() => X.minus(identity(2)), '[[X[0, 0] - 1, X[1, 0]], [X[1, 0], X[1, 1] - 1]]'],
    [() => norm(x.plus(1)).times(2).le(t), '2 norm([x[0] + 1, …, x[8] + 1]) ≤ var4'],
    [() => H.at(0, 1), 'Re H[1, 0] + i (-Im H[1, 0])'],
    [() => constant({ re: [1, 0], im: [-2, 1] }), '[1 - 2i, 1i]'],
    [() => H.succeq(0), 'H ⪰ 0'],
  ])('%s', (build, text) => {
    expect(`${build()}`).toBe(text);
    expect(inspect(build())).toBe(text);
  });
});

describe('the problem that a model states', () => {
  test('a variable in a cone is a block of its own, and a symmetric equation is stated once', () => {
    const model = new Model();
    const X = model.symmetric(3, 'X');
    const x = model.vector(2);
    model.constrain(X.succeq(0));
    model.constrain(x.ge(0));
    model.constrain(X.eq(identity(3)), 'fixed');
    model.minimize(X.at(0, 1).plus(5));
    const problem = model.toProblem();
    expect(problem.variables).toEqual([
      { kind: 'semidefinite', size: 3, name: 'X' },
      { kind: 'nonnegative', size: 2 },
    ]);
    expect(problem.constraints).toEqual([{ kind: 'zero', size: 6, name: 'fixed' }]);
    expect([problem.constant, ...problem.c]).toEqual([5, 0, 0.5, 0, 0, 0, 0, 0, 0]);
  });

  test('100,000 terms can be added one at a time, and multiplied by a sparse matrix', () => {
    const n = 100_000;
    const model = new Model();
    const x = model.vector(n);
    let total = constant(0);
    for (let i = 0; i < n; i++) total = total.plus(x.at(i).times(i));
    model.minimize(total);
    model.constrain(
      product({ shape: [n, n], entries: Array.from({ length: n }, (_, i) => [i, n - 1 - i, 2]) }, x).eq(1),
    );
    const { c, A } = model.toProblem();
    expect(c.every((value, i) => value === i)).toBe(true);
    expect(A.values.length).toBe(n);
  });

  test('a part that is used twice is expanded once', () => {
    const model = new Model();
    let doubled = model.scalar();
    for (let k = 0; k < 200; k++) doubled = doubled.plus(doubled);
    model.minimize(doubled);
    expect(model.toProblem().c[0]).toBe(2 ** 200);
  });
});
