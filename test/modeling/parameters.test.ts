import { expect, test } from 'vitest';
import { abs, constant, Model, norm, norm1, product, quadForm, sumSquares } from '../../src/modeling/index.js';
import { draws, multiplied, near, solved, transposed } from './support.js';

function state(model, { A, b, P, weight }) {
  const x = model.vector(3);
  model.constrain([x.hadamard(abs(b).slice(1)).le(norm(b)), product(A, A.transpose(), b).dot(A.times(x)).ge(-1)]);
  const fit = sumSquares(A.times(x).minus(b)).div(weight);
  model.minimize(fit.plus(weight.times(weight).times(norm1(x))).plus(quadForm(x, P)));
  return model;
}

const mapped = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));

test('new values give the solution of a model that is built from them', async () => {
  const data = (seed) => {
    const draw = draws(seed);
    const G = draw.matrix(seed, 3);
    return { A: draw.matrix(4, 3), b: draw.vector(4), P: multiplied(transposed(G), G), weight: seed / 4 };
  };
  const model = new Model();
  const parameters = mapped(data(1), (value) => model.parameter(value));
  state(model, parameters);
  for (const seed of [1, 2, 3]) {
    for (const [key, value] of Object.entries(data(seed))) parameters[key].value = value;
    expect(parameters.b.value).toEqual(data(seed).b);
    const fresh = state(new Model(), mapped(data(seed), constant));
    expect(await solved(model, 1e-8)).toBeCloseTo(await solved(fresh, 1e-8), 6);
  }
});

test('a matrix that was symmetric by chance keeps all its rows later', async () => {
  const model = new Model();
  const X = model.symmetric(2);
  const floor = model.parameter([
    [0, 0],
    [0, 0],
  ]);
  const constraint = model.constrain(X.ge(floor));
  model.minimize(X.sum());
  expect(await solved(model)).toEqual(near(0));
  floor.value = [
    [0, 3],
    [1, 0],
  ];
  expect(await solved(model)).toEqual(near(6));
  expect(constraint.dual).toEqual(
    near([
      [1, 2],
      [0, 1],
    ]),
  );
});

test('values that make the model wrong are refused, and the old ones stay', () => {
  const model = new Model();
  const x = model.vector(2, 'x');
  const [weight, limit, divisor, stray] = [1, 1, 1, 0].map((value) => model.parameter(value));
  const P = model.parameter([
    [1, 0],
    [0, 1],
  ]);
  model.minimize(norm(x).times(weight).plus(quadForm(x, P)).plus(new Model().scalar('y').times(stray)));
  model.constrain(norm1(x).times(limit).le(x.sum().div(divisor)));
  for (const [parameter, value, message] of [
    [weight, -1, 'norm(x) is convex'],
    [limit, -1, 'is not a convex constraint'],
    [divisor, 0, 'cannot divide by 0'],
    [stray, 1, 'y belongs to another model'],
    [
      P,
      [
        [1, 0],
        [0, -1],
      ],
      'negative eigenvalue',
    ],
  ]) {
    const before = parameter.value;
    parameter.value = value;
    expect(() => model.toProblem()).toThrow(message);
    parameter.value = before;
  }
  expect(() => Object.assign(weight, { value: [1, 2] })).toThrow('a scalar, and cannot become a vector of length 2');
  expect(() => Object.assign(weight, { value: Number.NaN })).toThrow('found NaN');
  expect(weight.value).toBe(1);
  expect(model.toProblem().sense).toBe('min');
});
