import { expect, test } from 'vitest';
import { indeterminates, Model, norm, norm1, product, sumSquares } from '../../src/modeling/index.js';
import { draws, solved, solver } from './support.js';

const [u] = indeterminates('u');

test.each([
  [
    'named constraints, by entry, and declared bounds',
    (model) => {
      const x = model.vector(3, { name: 'x', upper: [2, 2, 9] });
      model.constrain(x.slice(0, 2).sum().ge(5), 'demand');
      model.constrain(x.at(2).ge(1), 'innocent');
    },
    ['demand', 'x[0] upper', 'x[1] upper'],
  ],
  [
    'a constraint that became the bounds of its variable',
    (model) => {
      const x = model.vector(2, 'x');
      model.constrain(x.ge([0, 3]), 'floor');
      model.constrain(x.le(2));
    },
    ['floor[1]', 'x[1] ≤ 2'],
  ],
  [
    'cones, and entries of a symmetric equation',
    (model) => {
      const X = model.symmetric(2, 'X');
      model.constrain([X.succeq(0), X.diag().eq(1)]);
      model.constrain(
        X.hadamard([
          [0, 1],
          [1, 0],
        ]).eq([
          [0, 5],
          [5, 0],
        ]),
        'far',
      );
    },
    ['X ⪰ 0', 'X[0, 0] = 1', 'X[1, 1] = 1', 'far[1, 0]'],
  ],
  [
    'functions, without the cones that state them',
    (model) => {
      const x = model.vector(2, 'x');
      model.constrain([norm(x).le(1), norm1(x.minus(5)).le(1)], 'near');
    },
    ['near[0]', 'near[1]'],
  ],
  [
    'a Hermitian variable',
    (model) => {
      const H = model.hermitian(2, 'H');
      model.constrain([H.succeq(0), H.trace().eq(-1)]);
    },
    ['H ⪰ 0', 'H[0, 0] + H[1, 1] = -1'],
  ],
  ['the terms of a polynomial', (model) => model.constrain(u.pow(2).neg().sos(), 'proof'), ['proof at u^2']],
  [
    'the variables of an unbounded model',
    (model) => {
      const x = model.vector(2, 'x');
      model.constrain([x.ge(0), x.at(0).le(1)], 'range');
      model.minimize(norm(x.at(0)).minus(x.at(1)));
    },
    ['x[1]'],
  ],
])('a conflict names %s', async (_, state, expected) => {
  const model = new Model();
  state(model);
  const messages = [];
  const { conflict } = await model.solve({ onMessage: (message) => messages.push(message) }, solver);
  expect(conflict.map(({ label, bound }) => (bound ? `${label} ${bound}` : label)).sort()).toEqual(expected);
  expect(conflict[0].share).toBe(1);
  for (const { label } of conflict) expect(messages.join('\n')).toContain(label);
});

test('reading a value names the conflict', async () => {
  const model = new Model();
  const t = model.scalar({ name: 't', upper: 1 });
  model.constrain(t.times(2).ge(3), 'need');
  await model.solve({}, solver);
  expect(() => t.value).toThrow(/t has no value: the status is primal_infeasible.*need/);
  expect(() => t.value).toThrow('the upper bound of t');
});

test('least squares gives the same fit in any units', async () => {
  const draw = draws(1);
  const [A, b] = [draw.matrix(40, 5), draw.vector(40)];
  const fit = async (unit) => {
    const model = new Model();
    model.minimize(sumSquares(product(A, model.vector(5)).minus(b.map((entry) => entry * unit))));
    return (await solved(model, 1e-7)) / unit ** 2;
  };
  const plain = await fit(1);
  for (const unit of [1e-5, 1e4, 1e6]) expect((await fit(unit)) / plain, `${unit}`).toBeCloseTo(1, 5);
});
