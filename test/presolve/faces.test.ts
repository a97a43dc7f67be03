import { describe, expect, it } from 'vitest';
import { packedIndex, packedLength } from '../../src/algebra/packed.js';
import { presolve } from '../../src/presolve/index.js';
import { normal, seededRandom } from '../../src/random.js';
import { certificateError, errorOf, formOf, kernels, layout, point, type Row, solveForm } from './forms.js';

const N = 7;
const outer = (v: number[], weight: number): Row =>
  Object.fromEntries(v.flatMap((a, i) => v.slice(0, i + 1).map((b, j) => [packedIndex(i, j), weight * a * b])));
const entry = (i: number, j = i): Row => ({ [packedIndex(i, j)]: 1 });
const trace = Object.assign({}, ...Array.from({ length: N }, (_, i) => entry(i)));

describe.each([
  ['all ones', outer(new Array(N).fill(1), 1), N - 1],
  ['a negative multiple of a sparse v vᵀ', outer([0, 0.3, -2, 0, 1e-3, 1.1, 0], -5), N - 1],
  ['a diagonal', { [packedIndex(2, 2)]: 3, [packedIndex(5, 5)]: 0.1 }, N - 2],
  ['a negative diagonal', { [packedIndex(6, 6)]: -2 }, N - 1],
])('a row that is %s, with b = 0', (_, row, order) => {
  it.each([0, 1, 2, 3])('shrinks its block, and keeps all six errors small (seed %i)', async (seed) => {
    const random = seededRandom(seed);
    const c = Array.from({ length: packedLength(N) }, () => normal(random));
    const form = formOf({ semidefinite: [N] }, [trace, row, entry(2, 0), entry(4, 1)], [N, 0, 0, 0.1], c);
    const reduction = presolve(form, kernels);
    expect(reduction.form.cones).toEqual(layout({ semidefinite: [order] }));
    const { at } = await solveForm(reduction.form, { presolve: false, tolerance: 1e-8 });
    expect(errorOf(form, reduction.undo(at, false))).toBeLessThan(1e-7);
  });
});

it('leaves rows that are indefinite, of rank two, or have b ≠ 0', () => {
  const rows = [{ 0: 1, 2: -1 }, { 0: 1, 1: 1, 2: 1 - 1e-9 }, outer([1, 1, 1], 1), { 4: 1, 5: 1 }];
  const form = formOf({ semidefinite: [3] }, rows, [0, 0, 1, 0]);
  expect(presolve(form, kernels).form).toBe(form);
});

it('maps back a certificate from the face', () => {
  // X e = 0 makes the two diagonal entries equal.
  const form = formOf({ semidefinite: [2] }, [outer([1, 1], 1), entry(0), entry(1)], [0, 1, 2]);
  const { form: reduced, undo } = presolve(form, kernels);
  expect(reduced.A.columns).toBe(0);
  const ray = undo(point([], [Math.sign(reduced.b[0])], []), true);
  expect(certificateError(form, ray, 'primal')).toBeLessThan(1e-7);
});
