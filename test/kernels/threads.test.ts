import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { openWasm } from '../../src/algebra/wasm/wasm-kernels.js';
import { seededRandom } from '../../src/random.js';
import { backends, precisions } from './support.js';
import { workerScratch } from './worker-scratch.js';

const n = 301;

/** Every kernel that shares its work, at a size where it does. */
function results(kernels, type) {
  const random = seededRandom(2);
  const fresh = () => kernels[type](n * n);
  const [a, b, l] = [fresh(), fresh(), fresh()];
  for (let i = 0; i < n * n; i++) [a[i], b[i]] = [random() - 0.5, random() - 0.5];
  const found = { l };
  const on = (name, start, operation) => {
    found[name] = fresh();
    found[name].set(start);
    operation(found[name]);
  };
  for (let i = 0; i < n; i++) l[i * n + i] = 1;
  kernels.syrk(false, n, n, 4 / n, a, n, 1, l, n);
  const vectors = fresh();
  vectors.set(l);
  on('values', [], (values) => kernels.syev(true, n, vectors, values));
  expect(kernels.potrf(n, l, n)).toBe(true);
  for (const t of [false, true]) {
    on(`tall ${t}`, b, (c) => kernels.gemm(t, !t, n, 200, n, 0.1, a, n, b, n, 2, c, n));
    on(`wide ${t}`, b, (c) => kernels.gemm(t, t, 200, n, n, 0.1, a, n, b, n, 2, c, n));
    on(`gemv ${t}`, b, (y) => kernels.gemv(t, n, n - 1, 0.1, a, n, b, 2, y));
    for (const side of ['left', 'right']) {
      on(`trmm ${side} ${t}`, b, (c) => kernels.trmm(side, t, n, n - 2, l, n, c, n));
      on(`trsm ${side} ${t}`, b, (c) => kernels.trsm(side, t, n - 2, n, l, n, c, n));
    }
  }
  return found;
}

for (const { name, available, open } of backends) {
  describe.skipIf(!available)(name, () => {
    test.each(precisions)('three threads agree with one in $type', async ({ type, epsilon }) => {
      const [one, three] = [await open(1), await open(3)];
      const expected = results(one, type);
      // The first round runs while the workers start, the second with them.
      for (let round = 0; round < 2; round++) {
        for (const [kernel, found] of Object.entries(results(three, type))) {
          const error = found.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[kernel][i])), 0);
          expect(error, kernel).toBeLessThan(n * epsilon);
        }
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      one.close();
      three.close();
    });
  });
}

test('a worker computes parts of a product', async () => {
  const kernels = await openWasm({ threads: 2 });
  const [a, c] = [kernels.float64(n * n).fill(1), kernels.float64(n * n)];
  const scratch = workerScratch(a).fill(0);
  await expect
    .poll(
      () => {
        kernels.gemm(false, false, n, n, n, 1, a, n, a, n, 0, c, n);
        return scratch.includes(1);
      },
      { timeout: 60_000 },
    )
    .toBe(true);
  expect(c.every((entry) => entry === n)).toBe(true);
  kernels.close();
});

test('the process ends by itself with workers still open', () => {
  const program = `
    import { openWasm } from './src/algebra/wasm/wasm-kernels.ts';
    const kernels = await openWasm({ threads: 2 });
    const [a, c] = [kernels.float64(90000).fill(1), kernels.float64(90000)];
    kernels.gemm(false, false, 300, 300, 300, 1, a, 300, a, 300, 0, c, 300);
    setTimeout(() => console.log(String(c[0])), 300);`;
  const options = { encoding: 'utf8', timeout: 60_000 } as const;
  const { status, stdout } = spawnSync(
    process.execPath,
    ['--import=tsx', '--input-type=module', '-e', program],
    options,
  );
  expect({ status, stdout }).toEqual({ status: 0, stdout: '300\n' });
});
