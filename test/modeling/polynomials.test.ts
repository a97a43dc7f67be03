import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { indeterminates, Model, norm } from '../../src/modeling/index.js';
import { draws, list, near, solved, solver } from './support.js';

const [x, y, z] = indeterminates('x', 'y', 'z');
const added = (terms) => terms.reduce((a, b) => a.plus(b));
const monomial = (i, j) => x.pow(i).times(y.pow(j));
const motzkin = added([monomial(4, 2), monomial(2, 4), monomial(2, 2).times(-3), 1]);
const basisOf = (p) => p.sos().basis.join(', ');

test('arithmetic, printing and evaluation', () => {
  const t = new Model().scalar('t');
  const p = x.minus(y.times(2)).pow(3).div(2);
  expect(`${p}`).toBe('0.5 x^3 - 3 x^2 y + 6 x y^2 - 4 y^3');
  expect(`${p.derivative(y).neg()}`).toBe('3 x^2 - 12 x y + 12 y^2');
  expect(`${x.times(t.plus(1)).plus(y.times(t)).minus(t)}`).toBe('(t + 1) x + t y - t');
  expect([p.degree, p.minus(p).degree, p.coefficient(monomial(1, 2)).value, p.coefficient(1).value]).toEqual([
    3, 0, 6, 0,
  ]);
  expect(p.at({ x: 4, y: 1 }).value).toBe(4);
});

test('the basis is cut down to half of the Newton polytope, or less', () => {
  expect(basisOf(motzkin)).toBe('1, x y, x^2 y, x y^2');
  expect(basisOf(added([x.pow(4), y.pow(4), z.pow(4)]))).toBe('x^2, x y, x z, y^2, y z, z^2');
  expect(basisOf(added([monomial(20, 20), 1]))).toBe(list(11, (k) => monomial(k, k)).join(', '));
  expect(basisOf(x.pow(3))).toBe('');
});

test.each([1, 2, 3, 4, 5])('a sparse sum of squares is recognized, and its squares add up (seed %i)', async (seed) => {
  const draw = draws(seed);
  const support = list(5, () => monomial(draw.size(0, 3), draw.size(0, 3)).times(z.pow(draw.size(0, 1))));
  const p = added(list(6, () => added(support.map((term) => term.times(draw.vector(1)[0]))).pow(2)));
  const model = new Model();
  const proof = model.constrain(p.sos());
  await solved(model, 1e-8);
  expect(proof.basis.map(String)).toEqual(expect.arrayContaining(support.map(String)));
  const { basis, gram, squares } = proof;
  const form = added(basis.flatMap((left, i) => basis.map((right, j) => left.times(right).times(gram[i][j]))));
  for (const [a, b, c] of draw.matrix(5, 3)) {
    const point = { x: Math.sin(a), y: Math.sin(b), z: Math.sin(c) };
    for (const q of [added(squares.map((square) => square.pow(2))), form])
      expect(q.at(point).value).toBeCloseTo(p.at(point).value, 5);
  }
});

test("Motzkin's polynomial is no sum of squares, but a multiple of it is", async () => {
  const status = async (p) => {
    const model = new Model();
    model.constrain(p.sos());
    return (await model.solve({}, solver)).status;
  };
  expect(await status(motzkin)).toBe('primal_infeasible');
  expect(await status(motzkin.plus(0.1).times(added([x.pow(2), y.pow(2), 1])))).toBe('optimal');
  expect(await status(x.pow(3).plus(1))).toBe('primal_infeasible');
});

test('the moments are those of the minimizer', async () => {
  const model = new Model();
  const t = model.scalar();
  const p = added([x.pow(4).times(3), x.pow(3).times(-4), x.pow(2).times(-12), 5]);
  const proof = model.constrain(p.minus(t).sos());
  model.maximize(t);
  expect(await solved(model)).toEqual(near(-27));
  expect(proof.dual).toEqual(near(list(3, (i) => list(3, (j) => 2 ** (i + j)))));
  expect([proof.moment(1), proof.moment(x), proof.moment(p)]).toEqual(near([1, 2, -27]));
  expect(() => proof.moment(y)).toThrow('y has no moment');
});

test('an unknown multiplier gives the minimum on a disc', async () => {
  const model = new Model();
  const t = model.scalar();
  const multiplier = model.polynomial([x, y], 2);
  const disc = x.pow(2).plus(y.pow(2)).neg().plus(1);
  const p = x.times(3).plus(y.times(4));
  const [proof] = model.constrain([p.minus(t).minus(multiplier.times(disc)).sos(), multiplier.sos()]);
  model.maximize(t);
  expect(await solved(model, 1e-8)).toEqual(near(-5));
  expect([proof.moment(x), proof.moment(y)]).toEqual(near([-0.6, -0.8]));
  expect(multiplier.value.at({ x: -0.6, y: -0.8 }).value).toBeCloseTo(2.5, 2);
});

test('an identity fixes coefficients, and follows a parameter', async () => {
  const model = new Model();
  const [q, root] = [model.polynomial([x], 1), model.parameter(1)];
  model.constrain(q.times(x.minus(root)).eq(x.pow(2).minus(root.times(root))));
  for (const value of [1, 3]) {
    root.value = value;
    await solved(model);
    expect([q.coefficient(x).value, q.coefficient(1).value]).toEqual(near([1, value]));
  }
});

describe('mistakes', () => {
  const model = new Model();
  const v = model.vector(2, 'v');
  test.each([
    [() => indeterminates('x y'), 'not "x y"'],
    [() => x.pow(-1), 'an exponent must be a whole number'],
    [() => x.times(v.at(0)).pow(2), 'would not be affine'],
    [() => x.plus(v), 'a coefficient must be a scalar'],
    [() => v.at(0).times(x), 'a polynomial must stand on the left'],
    [() => x.plus(norm(v)).sos(), 'must be affine, and norm(v) is not'],
    [() => x.derivative(x.times(y)), 'expected an indeterminate, but found x y'],
    [() => x.coefficient(x.plus(1)), 'expected a monomial'],
    [() => x.at({ y: 1 }), 'a finite number for x'],
    [() => x.div(y), 'cannot divide by a polynomial'],
    [() => x + y, 'operators do not work'],
    [() => x.pow(2).sos().squares, 'has no value'],
    [() => new Model().constrain(x.times(v.at(0)).sos()), 'v belongs to another model'],
  ])('%s', (attempt, message) => {
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });
});
