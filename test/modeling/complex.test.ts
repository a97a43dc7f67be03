import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { blocks, complex, constant, identity, Model, norm, product, stack, sum } from '../../src/modeling/index.js';
import { draws, eigenvaluesOf, embedded, list, near, solved } from './support.js';

const general = (draw, rows, columns = rows) => complex(draw.matrix(rows, columns), draw.matrix(rows, columns));
const hermitian = (draw, n) => {
  const G = general(draw, n);
  return G.plus(G.adjoint());
};
const expectSame = (a, b) => expect(norm(a.minus(b)).value).toBeLessThan(1e-6);

describe('operations', () => {
  const v = constant({ re: [1, 0], im: [2, 3] });
  test.each([
    [() => v.times({ re: 0, im: 1 }), { re: [-2, -3], im: [1, 0] }],
    [() => v.dot({ re: [0, 1], im: [1, 0] }), { re: 2, im: -2 }],
    [() => v.dot([1, 1]), { re: 1, im: -5 }],
    [() => product(v, v), { re: -12, im: 4 }],
    [() => v.hadamard(v.conj()).real(), [5, 9]],
    [() => sum([v, 1, complex(0, [1, 1])]).imag(), [3, 4]],
    [() => stack([7, v]), { re: [7, 1, 0], im: [0, 2, 3] }],
    [
      () =>
        blocks([
          [identity(2), v],
          [0, 5],
        ])
          .adjoint()
          .row(2),
      { re: [1, 0, 5], im: [-2, -3, 0] },
    ],
  ])('%s', (build, expected) => {
    expect(build().value).toEqual(near(expected));
  });

  test('partial traces and transposes act on one factor of a tensor product', () => {
    const draw = draws(1);
    const dimensions = [2, 3, 2];
    const factors = dimensions.map((n) => general(draw, n));
    const tensor = (all) => all.reduce((a, b) => a.kron(b));
    for (const k of dimensions.keys()) {
      const rest = tensor(factors.filter((_, j) => j !== k));
      expectSame(tensor(factors).partialTrace(dimensions, k), rest.times(factors[k].trace()));
      expectSame(tensor(factors).partialTranspose(dimensions, k), tensor(factors.with(k, factors[k].transpose())));
    }
  });
});

describe.each([1, 2, 3])('seed %i', (seed) => {
  test.each([
    ['its own block', 0, 'semidefinite'],
    ['a matrix inequality', 1, 'free'],
  ])('a density matrix as %s finds the ground state, with complex duals', async (_, extra, kind) => {
    const draw = draws(seed);
    const n = seed + 1;
    const H = hermitian(draw, n);
    const model = new Model();
    const rho = model.hermitian(n);
    const [cone, trace] = model.constrain([rho.succeq(0), rho.trace().eq(1)]);
    if (extra) model.constrain(rho.preceq(identity(n).times(2)));
    model.minimize(rho.dot(H).real());
    expect(model.toProblem().variables[0].kind).toBe(kind);
    const least = eigenvaluesOf(embedded(H.value)).at(-1);
    expect([await solved(model), trace.dual]).toEqual(near([least, { re: least, im: 0 }]));
    expect(H.times(rho).value).toEqual(near(rho.times(least).value));
    expect(cone.dual).toEqual(near(H.minus(identity(n).times(least)).value));
  });

  test('the dual of an equation is the gradient, and no row is stated twice', async () => {
    const draw = draws(seed);
    const [C, target] = list(2, () => hermitian(draw, 3));
    const [c, point] = list(2, () => general(draw, 2));
    const model = new Model();
    const X = model.hermitian(3);
    const Y = complex(model.matrix(2, 2), model.matrix(2, 2));
    const [first, second] = model.constrain([X.eq(target), Y.eq(point.value)]);
    model.minimize(X.dot(C).plus(Y.dot(c)).real());
    expect(model.toProblem().b.length).toBe(9 + 8);
    await solved(model);
    expect([X.value, first.dual, Y.value, second.dual]).toEqual(near([target, C, point, c].map(({ value }) => value)));
  });

  test('what is real, or skew, but for rounding adds no rows of noise', () => {
    const draw = draws(seed);
    const U = general(draw, 3);
    const H = product(U, hermitian(draw, 3), U.adjoint());
    const model = new Model();
    const X = model.hermitian(3);
    model.constrain([X.dot(H).eq(1), X.times(H).minus(H.times(X)).eq(0), product(U, X, U.adjoint()).eq(H)]);
    expect(model.toProblem().constraints.map(({ size }) => size)).toEqual([1, 9, 9]);
  });
});

test('an equation with no real solution is infeasible', async () => {
  const model = new Model();
  model.constrain(model.hermitian(2).trace().eq({ re: 1, im: 1 }));
  expect((await model.solve({ backend: 'wasm', threads: 1 })).status).toBe('primal_infeasible');
});

describe('mistakes', () => {
  const model = new Model();
  const H = model.hermitian(2);
  test.each([
    [() => model.minimize(H.trace()), 'the objective must be real, and this is complex: take real() of it'],
    [() => H.trace().le(1), 'complex numbers have no order'],
    [() => H.succeq(complex(0, identity(2))), 'must be Hermitian, but entry (0, 0) is not real'],
    [
      () =>
        H.succeq([
          [0, 1],
          [0, 0],
        ]),
      'entries (1, 0) and (0, 1) are not conjugate',
    ],
    [() => complex([1, 2], [1]), 'a vector of length 2 and a vector of length 1'],
    [() => constant([{ re: 1, im: 2 }]), 'complex data is { re, im }, with two whole arrays'],
    [() => H.div({ re: 1, im: 1 }), 'a divisor must be real'],
  ])('%s', (attempt, message) => {
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });
});
