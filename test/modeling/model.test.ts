import { expect, onTestFinished, test, vi } from 'vitest';
import { identity, Model, stack } from '../../src/modeling/index.js';
import { near, solved, solver } from './support.js';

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

test('bounds at declaration may be infinite, and add no rows', async () => {
  const model = new Model();
  const x = model.vector(3, { lower: [1, -Infinity, -2], upper: [Infinity, 4, -2] });
  const X = model.matrix(1, 2, { upper: 5 });
  const S = model.symmetric(2, { lower: C });
  model.minimize(x.dot([1, -1, 1]).minus(X.sum()).plus(S.sum()));
  expect(model.toProblem().constraints).toEqual([]);
  await solved(model);
  expect([x.value, X.value, S.value]).toEqual(near([[1, 4, -2], [[5, 5]], C]));
});

test('a square matrix that is not symmetric keeps every row, beside any constant', () => {
  const model = new Model();
  const X = model.matrix(2, 2);
  model.constrain(X.le(1e15));
  expect(model.toProblem().b.length).toBe(4);
});

test('several constraints are added at once, or none of them', async () => {
  const model = new Model();
  const t = model.scalar();
  const [low, high] = model.constrain([t.le([3, 2]), t.ge(-5)], 'range');
  expect(() => model.constrain([t.le(1), 'no'])).toThrow('takes one constraint or an array');
  model.maximize(t);
  expect(await solved(model)).toEqual(near(2));
  expect([low.dual, high.dual]).toEqual(near([[0, 1], 0]));
  expect(model.toProblem().constraints[0].name).toBe('range[0]');
});

test('an unbounded model gives its status in place of a value', async () => {
  const model = new Model();
  const x = model.scalar('x');
  const floor = model.constrain(x.ge(0));
  model.maximize(x);
  await model.solve({}, solver);
  expect(() => x.value).toThrow('x has no value: the status is dual_infeasible: the model is unbounded');
  expect(() => floor.dual).toThrow('dual_infeasible');
});

test('verbose prints a line for each iteration', async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  const model = new Model();
  const X = model.symmetric(2);
  model.constrain([X.succeq(0), X.trace().eq(1)]);
  model.minimize(X.dot(C));
  const { iterations } = await model.solve({ verbose: true }, solver);
  expect(log.mock.calls.filter(([line]) => new RegExp(`^ +${iterations} +1.0000\\d+e`).test(line))).toHaveLength(1);
});
