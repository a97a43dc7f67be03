import { afterAll, expect, test } from 'vitest';
import { identity, Model, stack } from '../../src/modeling/index.js';
import { Solver } from '../../src/solver/solve.js';

const solver = new Solver({ backend: 'wasm', threads: 1 });
afterAll(() => solver.close());

const near = (expected) => (Array.isArray(expected) ? expected.map(near) : expect.closeTo(expected, 4));
const solved = async (model) => {
  const result = await model.solve({ tolerance: 1e-9 }, solver);
  expect(result.status).toBe('optimal');
  return result.objective;
};

test('a linear program gives values and prices, and can be changed and solved again', async () => {
  const model = new Model();
  const x = model.vector(2);
  const floor = model.constrain(x.ge([0, 1]));
  const budget = model.constrain(x.sum().le(4));
  model.maximize(x.dot([3, 1]).plus(10));
  expect(await solved(model)).toEqual(near(20));
  expect([x.value, floor.dual, budget.dual]).toEqual(near([[3, 1], [0, 2], 3]));

  const even = model.constrain(x.at(0).eq(x.at(1)));
  expect(await solved(model)).toEqual(near(18));
  expect([x.value, even.dual]).toEqual(near([[2, 2], -1]));

  model.constrain(x.at(0).ge(3));
  expect((await model.solve({}, solver)).status).toBe('primal_infeasible');
  expect(() => x.value).toThrow('no value');
  expect(() => budget.dual).toThrow('no dual value');
});

const C = [
  [2, 1],
  [1, 2],
];
const projector = [
  [0.5, -0.5],
  [-0.5, 0.5],
];

test('the least eigenvalue, by a semidefinite variable', async () => {
  const model = new Model();
  const X = model.symmetric(2);
  const cone = model.constrain(X.succeq(0));
  const trace = model.constrain(X.trace().eq(1));
  model.minimize(X.dot(C));
  expect(await solved(model)).toEqual(near(1));
  expect([X.value, trace.dual, cone.dual]).toEqual(
    near([
      projector,
      1,
      [
        [1, 1],
        [1, 1],
      ],
    ]),
  );
});

test('the least eigenvalue, by a matrix inequality', async () => {
  const model = new Model();
  const t = model.scalar();
  const inequality = model.constrain(identity(2).times(t).preceq(C));
  model.maximize(t);
  await solved(model);
  expect([t.value, inequality.dual]).toEqual(near([1, projector]));
});

test.each(['eq', 'ge'])('the dual of a symmetric %s is the gradient of the objective', async (relation) => {
  const model = new Model();
  const X = model.symmetric(2);
  const constraint = model.constrain(
    X[relation]([
      [1, 2],
      [2, 3],
    ]),
  );
  model.minimize(X.dot(C));
  expect(await solved(model)).toEqual(near(12));
  expect(constraint.dual).toEqual(near(C));
});

test('a norm bound gives the distance to a line', async () => {
  const model = new Model();
  const [t, distance] = [model.scalar(), model.scalar()];
  const bound = model.constrain(
    stack([t.times(4), t.times(3)])
      .minus([1, 7])
      .normLe(distance),
  );
  model.minimize(distance);
  await solved(model);
  expect([t.value, distance.value, bound.dual]).toEqual(near([1, 5, [1, -0.6, 0.8]]));
});
