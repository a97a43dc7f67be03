import { expect, test } from 'vitest';
import { LimitError } from '../../src/errors.js';
import { constant, identity, indeterminates, Model, nuclearNorm, stack } from '../../src/modeling/index.js';
import { launch, root } from '../support/command.js';

/** Runs a program in a process with a small heap, which ends with no error to catch if it is overrun. */
async function inSmallHeap(program) {
  const input = `import * as selfreg from 'selfreg'; const model = new selfreg.Model(); ${program}`;
  const flags = ['--max-old-space-size=64', '--input-type=module'];
  const { code, stdout, stderr } = await launch(process.execPath, flags, { cwd: root, input });
  expect(code, stderr).toBe(0);
  return stdout.trim();
}

test('order 2,000 with a unit diagonal and a trace builds in under 400 MB', async () => {
  const printed = await inSmallHeap(`
    const X = model.symmetric(2000);
    model.constrain([X.succeq(0), X.diag().eq(1)]);
    model.minimize(X.trace());
    const { A, c } = model.toProblem();
    console.log(A.values.length, c.reduce((a, b) => a + b), process.resourceUsage().maxRSS * 1024);`);
  const [nonzeros, trace, bytes] = printed.split(' ').map(Number);
  expect([nonzeros, trace]).toEqual([2000, 2000]);
  expect(bytes).toBeLessThan(400e6);
});

test('a Hermitian variable costs as little', async () => {
  const printed = await inSmallHeap(`
    const X = model.hermitian(1000);
    model.constrain([X.succeq(0), X.diag().eq(1)]);
    model.minimize(X.dot({ re: 0, im: { shape: [1000, 1000], entries: [[0, 1, 1], [1, 0, -1]] } }).real());
    console.log(model.toProblem().A.values.length);`);
  expect(printed).toBe('2000');
});

test('an expression that would overrun the heap is refused before it does', async () => {
  const program = 'try { model.vector(2e6).sum(); } catch (error) { console.log(error.name); }';
  expect(await inSmallHeap(program)).toBe('LimitError');
});

test('sparse constants and diagonal matrices cost their nonzeros', () => {
  const n = 50_000;
  const model = new Model();
  const x = model.vector(n);
  const D = x.diag().times(identity(n).times(2)).transpose().plus(identity(n));
  model.minimize(
    D.slice([1], [1])
      .hadamard(identity(n - 1))
      .sum(),
  );
  const { c, constant } = model.toProblem();
  expect([c[0], c[1], c[n - 1], constant]).toEqual([0, 2, 2, n - 1]);
});

const model = new Model();
const names = Array.from({ length: 50 }, (_, k) => `x${k}`);
test.each([
  () => model.vector(1e12),
  () => model.symmetric(1e6),
  () => model.hermitian(1e9),
  () => model.matrix(1e6, 1e6, { lower: 0 }),
  () => model.parameter({ shape: [1e6, 1e6], entries: [] }),
  () => identity(1e10),
  () => identity(1e5).value,
  () => identity(1e5).plus(1),
  () => constant({ shape: [1, 1e12], entries: [] }).row(0),
  () => model.vector(1e5).kron(stack(new Array(1e5).fill(1))),
  () => nuclearNorm({ shape: [1, 1e6], entries: [] }),
  () => model.polynomial(indeterminates(...names), 20),
  () => indeterminates('x')[0].pow(1e12).sos(),
  () => {
    const own = new Model();
    own.constrain(identity(1e5).times(own.scalar()).succeq(0));
    own.toProblem();
  },
])('%s is a LimitError', (attempt) => {
  expect(attempt).toThrow(LimitError);
});
