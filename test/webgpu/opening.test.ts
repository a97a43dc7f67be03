import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { findAdapter, openWebGpu, summarize } from '../../src/backends/webgpu/index.js';
import { rememberedVariant } from '../../src/backends/webgpu/tuning.js';
import { variantName } from '../../src/backends/webgpu/variants.js';
import { BackendError } from '../../src/errors.js';
import { noAdapterEnv, softwareAdapters } from '../support/adapters.js';
import { launch, removeScratch, root } from '../support/command.js';
import { adapter, sharedDevice } from './device.js';
import { intercept, Meter } from './meter.js';

afterAll(removeScratch);

function runScript(body: string, env: Record<string, string>) {
  const script = `import { findAdapter, openWebGpu } from './src/backends/webgpu/index.ts'; ${body}`;
  return launch(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script], { cwd: root, env });
}

describe('finding an adapter', () => {
  it('says that there is none, and Dawn says nothing', async () => {
    const body = 'console.log(await findAdapter(), await openWebGpu().catch(String))';
    const stdout = 'undefined BackendError: no WebGPU adapter was found\n';
    expect(await runScript(body, noAdapterEnv)).toMatchObject({ code: 0, stdout, stderr: '' });
  });

  it('names the choices when SELFREG_DAWN_BACKEND is wrong', async () => {
    const { stdout } = await runScript('console.log(await openWebGpu().catch(String))', {
      SELFREG_DAWN_BACKEND: 'glide',
    });
    expect(stdout).toContain('must be one of vulkan, opengles, metal, d3d12, not glide');
  });

  for (const { name, env, available } of softwareAdapters) {
    it.skipIf(!available)(`knows ${name} for software, and the process ends by itself`, async () => {
      const body = 'console.log(JSON.stringify(await findAdapter())); (await openWebGpu()).close()';
      const { code, stdout } = await runScript(body, env);
      expect(code).toBe(0);
      expect(JSON.parse(stdout)).toEqual({ description: expect.stringContaining(name), software: true });
    });
  }

  it.each([
    [{ vendor: 'nvidia', architecture: 'ampere' }, 'nvidia ampere', false],
    [{ device: 'apple-m1-max', description: 'Metal driver' }, 'apple m1 max, Metal driver', false],
    [{ device: 'microsoft-basic-render-driver' }, 'microsoft basic render driver', true],
    [{ isFallbackAdapter: true }, 'an unnamed adapter', true],
  ])('describes %j', (info, description, software) => {
    expect(summarize(info)).toEqual({ description, software });
  });
});

describe.skipIf(!adapter('llvmpipe').available)('an open device', () => {
  const device = sharedDevice(adapter('llvmpipe'));

  it('fails the self-test if its arithmetic is off in the last bits', async () => {
    const faulty = intercept(device(), {
      createShaderModule: ({ code }) =>
        device().createShaderModule({ code: code.replace('cut + u32(', '(cut ^ 8u) + u32(') }),
    });
    await expect(openWebGpu({ device: faulty })).rejects.toThrow(/failed its self-test/);
  });

  it('reports a shader that does not compile', async () => {
    const faulty = intercept(device(), { createShaderModule: () => device().createShaderModule({ code: '?' }) });
    await expect(openWebGpu({ device: faulty })).rejects.toThrow(BackendError);
  });

  it('reports a buffer that the device refuses at the next read, and is ready again after release', async () => {
    const backend = await openWebGpu({ device: new Meter(device(), { maxBufferSize: 2 ** 40 }).device });
    const small = backend.allocate(1);
    backend.allocate(2 ** 32);
    await expect(backend.read(small)).rejects.toThrow(BackendError);
    backend.release();
    expect([...(await backend.read(backend.allocate(2)))[0]]).toEqual([0, 0]);
    backend.close();
  });

  it('refuses what its limits cannot hold, with the size', async () => {
    const backend = await openWebGpu({ device: new Meter(device(), { maxBufferSize: 2 ** 24 }).device });
    backend.checkMemory(2 ** 24);
    expect(() => backend.checkMemory(2 ** 30)).toThrow(/needs about 1,024 MiB/);
    expect(() => backend.allocate(2 ** 22)).toThrow(/needs 32 MiB/);
    backend.close();
  });

  it('times the variants once a matrix is large, and remembers the winner', async () => {
    const meter = new Meter(device());
    const waitsWith = async (order: number) => {
      const backend = await openWebGpu({ device: meter.device });
      meter.take();
      backend.allocate(order, order);
      await backend.read(backend.allocate(1));
      backend.close();
      return { waits: meter.take().waits, variant: variantName(backend.variant) };
    };
    expect((await waitsWith(100)).waits).toBe(1);
    const first = await waitsWith(300);
    expect(first.waits).toBeGreaterThan(1);
    expect(await waitsWith(300)).toEqual({ waits: 1, variant: first.variant });

    const { description } = (await findAdapter()) as { description: string };
    const folder = join(process.env.XDG_CACHE_HOME as string, 'selfreg');
    const file = join(folder, readdirSync(folder)[0]);
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({ [description]: first.variant });
    for (const damaged of ['{"', 'null', JSON.stringify({ [description]: 'abacus' })]) {
      writeFileSync(file, damaged);
      expect(rememberedVariant(device(), description)).toBeUndefined();
    }
  });
});
