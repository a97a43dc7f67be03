import { afterAll, describe, expect, test } from 'vitest';
import { agreementOf } from '../../src/cli/compare.js';
import { softwareAdapters } from '../support/adapters.js';
import { removeScratch, scratch, selfreg } from '../support/command.js';
import { cycleBound, SAMPLE_ORDER, sampleFolder } from '../support/sample-files.js';

afterAll(removeScratch);

const cwd = sampleFolder();
const run = (line: string, env?) => selfreg(line.split(' '), { cwd, env });

describe('with no adapter', () => {
  test('devices says so, with nothing from Dawn', async () => {
    const { code, stdout, stderr } = await run('devices');
    expect([code, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(
      /^webgpu +not available: no WebGPU adapter was found: .+\nnative +.+\nwasm +.+\nauto +.+\n$/,
    );
  });

  test('--backend webgpu is a clear error', async () => {
    const { code, stdout, stderr } = await run('solve problem.dat-s --backend webgpu --quiet');
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/^selfreg: .*adapter.*\n$/);
  });

  test('a bad SELFREG_BLAS is an error under auto, and devices says so', async () => {
    const env = { SELFREG_BLAS: '/no/such/blas.so' };
    const { code, stderr } = await run('solve problem.dat-s --quiet', env);
    expect([code, stderr]).toEqual([2, expect.stringMatching(/^selfreg: .*(\/no\/such\/blas\.so|koffi).*\n$/)]);
    expect((await run('devices', env)).stdout).toMatch(/^auto +nothing, because the BLAS/m);
    expect((await run('solve problem.dat-s --quiet --backend wasm', env)).code).toBe(0);
  });

  test('compare runs the rest, unless the GPU is asked for by name', async () => {
    const { code, stdout, stderr } = await run('compare problem.dat-s --json --quiet');
    expect([code, stderr]).toEqual([0, '']);
    const { runs, unavailable, softwareAdapter } = JSON.parse(stdout);
    expect(runs.at(-1)).toMatchObject({ backend: 'wasm', status: 'optimal' });
    expect([unavailable.at(-1).backend, softwareAdapter]).toEqual(['webgpu', false]);
    expect((await run('compare problem.dat-s --backends wasm,webgpu')).code).toBe(2);
  });
});

for (const { name, env, available } of softwareAdapters) {
  describe.skipIf(!available)(`on ${name}`, () => {
    test('auto knows it for a software adapter and stays on the CPU', async () => {
      const { gpu, auto, speeds } = JSON.parse(
        (await run('devices --json', { ...env, XDG_CACHE_HOME: scratch() })).stdout,
      );
      expect(gpu.software).toBe(true);
      expect(Math.min(speeds.gpu.flops, speeds.gpu.operation, speeds.gpu.wait, speeds.cpu.flops)).toBeGreaterThan(0);
      expect(auto).toMatch(/^(native|wasm)/);
      expect(JSON.parse((await run('solve problem.dat-s --json', env)).stdout).backend).toMatch(/native|wasm/);
    });
  });
}

const [swiftShader, llvmpipe] = softwareAdapters;

test.skipIf(!swiftShader.available)('the process ends by itself after a GPU solve', async () => {
  const { code, stdout, stderr } = await run('solve problem.dat-s --backend webgpu --json --quiet', swiftShader.env);
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({
    backend: 'webgpu',
    objective: expect.closeTo(cycleBound(SAMPLE_ORDER), 4),
  });
});

test.skipIf(!llvmpipe.available)('compare shows the phases and the agreement, and owns up to software', async () => {
  const { code, stdout } = await run('compare problem.dat-s --backends wasm,webgpu', llvmpipe.env);
  expect(stdout).toMatch(/^factorization \(s\) +[\d.]+ +[\d.]+$/m);
  expect(stdout).toContain('This is a software adapter');
  expect(stdout).toContain('The back ends agree');
  expect(code).toBe(0);
});

test.skipIf(!swiftShader.available)('compare times the kernels where there are timestamp queries', async () => {
  const { stdout } = await run('compare problem.dat-s --backends webgpu --max-iterations 2 --json', swiftShader.env);
  const { kernels } = JSON.parse(stdout);
  expect(kernels.map(({ kernel }) => kernel).join()).toMatch(/cholesky/);
  expect(kernels[0].seconds).toBeGreaterThan(kernels.at(-1).seconds);
});

test('runs disagree when their objectives or statuses differ', () => {
  const run = (objective: number, status = 'optimal') => ({ objective, status }) as never;
  expect(agreementOf([run(1), run(1 + 1e-7)], 1e-7)?.agree).toBe(true);
  expect(agreementOf([run(1), run(1 + 1e-4)], 1e-7)?.agree).toBe(false);
  expect(agreementOf([run(1), run(1, 'inaccurate')], 1e-7)?.agree).toBe(false);
});
