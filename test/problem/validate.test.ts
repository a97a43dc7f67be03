import { expect, test } from 'vitest';
import { InputError, LimitError } from '../../src/errors.js';
import { createProblem } from '../../src/problem/create.js';
import { validate, validateSolution } from '../../src/problem/validate.js';

const base = { c: [1, 2], constraints: [{ kind: 'nonnegative', size: 1 }] } as const;

test('fills in defaults', () => {
  expect(createProblem(base)).toMatchObject({
    sense: 'min',
    constant: 0,
    variables: [{ kind: 'free', size: 2 }],
    b: Float64Array.of(0),
  });
});

test.each([[[[0, 3]]], [[Float32Array.of(0, 3)]], [Int8Array.of(0, 3)], [{ rows: [0], columns: [1], values: [3] }]])(
  'takes A as %j',
  (A) => {
    const expected = { rows: Int32Array.of(0), columns: Int32Array.of(1), values: Float64Array.of(3) };
    expect(createProblem({ ...base, A }).A).toEqual(expected);
  },
);

test.each([
  [{ sense: 'maximise' }, 'sense must be "min" or "max", not "maximise"'],
  [{ B: [1] }, 'unknown field "B"'],
  [{ b: [1, 2] }, 'b has 2 entries and needs 1'],
  [{ c: [1, Number.NaN] }, 'c[1] is NaN'],
  [{ c: [1, null] }, 'c[1] must be a number, not null'],
  [{ A: [[1, 2, 3]] }, 'A[0] has 3 entries, but the blocks call for 1 rows of 2'],
  [{ A: { rows: [1], columns: [0], values: [1] } }, 'A.rows[0] is 1, but there are 1'],
  [{ A: { rows: [0], columns: [0.5], values: [1] } }, 'A.columns[0] is 0.5'],
  [{ variables: [{ kind: 'free', size: -2 }] }, 'variables[0].size must be a whole number'],
  [{ variables: [{ kind: 'free', size: 2, names: ['x'] }] }, 'variables[0].names must be a list of 2'],
  [{ variables: [{ kind: 'free', size: 2, lower: 0 }] }, 'unknown field "lower"'],
  [{ variables: [{ kind: 'interval', size: 2, lower: Infinity }] }, 'variables[0].lower[0] cannot be Infinity'],
  [{ constraints: [{ kind: 'rotated', size: 1 }] }, 'at least 2'],
  [{ constraints: [null] }, 'constraints[0] must be an object'],
])('refuses %j', (change, message) => {
  const create = () => createProblem({ ...base, ...change } as never);
  expect(create).toThrow(InputError);
  expect(create).toThrow(message);
});

test('refuses a size that cannot fit, before allocating', () => {
  expect(() => createProblem({ variables: [{ kind: 'semidefinite', size: 1e7 }] })).toThrow(LimitError);
});

test('validate wants typed arrays', () => {
  expect(() => validate({ ...createProblem(base), c: [1, 2] } as never)).toThrow(
    /c must be a Float64Array.*createProblem/,
  );
  expect(() => validate(undefined as never)).toThrow(InputError);
});

test('a solution must have the shape of its problem, and symmetric matrices', () => {
  const block = { kind: 'semidefinite', size: 2 } as const;
  const attempt =
    (...value: number[]) =>
    () =>
      validateSolution(createProblem({ variables: [block] }), {
        variables: [{ ...block, value: new Float64Array(value), dual: new Float64Array(4) }],
        constraints: [],
      });
  expect(attempt(1, 2, 2, 1)).not.toThrow();
  expect(attempt(1, 2, 1)).toThrow('variables[0].value has 3 entries and needs 4');
  expect(attempt(1, 2, -2, 1)).toThrow('not symmetric');
});
