import { writeFileSync } from 'node:fs';
import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import type { Backend } from '../../src/backends/backend.js';
import { Timer } from '../../src/backends/timing.js';
import type { Speed } from '../../src/cost/backend.js';
import type { Work } from '../../src/cost/work.js';
import { objectionToGpu } from '../../src/devices/select.js';
import { cpuSpeed } from '../../src/devices/speed.js';
import { cacheFile } from '../../src/platform/node/cache.js';
import { recall, remember } from '../../src/platform/node/memo.js';
import { removeScratch, scratch } from '../support/command.js';

const TOPIC = 'selfreg-speeds-1';

beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', scratch()));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});
afterAll(removeScratch);

/** A device on a clock of its own, whose waits end on the next tick. */
function simulated(flops: number, tickMilliseconds: number): Backend {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  return {
    allocate: (rows: number) => ({ rows }),
    fill: () => undefined,
    release: () => undefined,
    multiply: ({ rows }) => {
      now += (2e3 * rows ** 3) / flops;
    },
    read: async () => {
      now = (Math.floor(now / tickMilliseconds + 1e-9) + 1) * tickMilliseconds;
    },
  } as unknown as Backend;
}

it.each([
  [1e9, 0.1],
  [1e9, 100],
  [1e12, 100],
])('finds a rate of %d flops through waits of %d ms', async (flops, tick) => {
  const timer = await Timer.on(simulated(flops, tick));
  const { order, repeats, seconds } = await timer.tellingProduct();
  expect(timer.wait).toBeCloseTo(tick / 1e3, 9);
  expect(Math.abs((2 * order ** 3 * repeats) / seconds / flops - 1)).toBeLessThan(1 / 6);
});

describe('auto, with an adapter of the runtime', () => {
  const cpu = { description: 'some cores' } as Backend;
  const schur = (m: number): Work => ({
    assembly: 100 * m ** 2,
    fullAssembly: 0,
    factor: m ** 3 / 3,
    solve: 20 * m ** 2,
    direction: { nt: 1e8, hkm: 1e8 },
    eigenvectors: 0,
    cubes: 1e6,
  });
  async function objection(gpu: Speed, m: number) {
    vi.stubGlobal('navigator', { gpu: { requestAdapter: async () => ({ info: { description: 'a card' } }) } });
    await remember(TOPIC, 'a card', gpu);
    await remember(TOPIC, cpu.description, { flops: 1e11, operation: 1e-7, wait: 1e-6 });
    return objectionToGpu(schur(m), cpu, {});
  }

  it('takes a fast card, and passes over a slow one', async () => {
    expect(await objection({ flops: 5e11, operation: 1e-5, wait: 1e-3 }, 5000)).toBeUndefined();
    expect(await objection({ flops: 2e10, operation: 1e-5, wait: 1e-3 }, 5000)).toMatch(/would take 3\.\d times/);
  });

  it('takes a card with slow waits only for work that hides them', async () => {
    const gpu = { flops: 5e11, operation: 1e-5, wait: 0.1 };
    expect(await objection(gpu, 4000)).toMatch(/would take/);
    expect(await objection(gpu, 12_000)).toBeUndefined();
  });
});

describe('a speed', () => {
  const options = { backend: 'wasm', threads: 1 } as const;

  it('is measured once, and again on request', async () => {
    const first = await cpuSpeed('here', options);
    expect(first.flops).toBeGreaterThan(0);
    expect(await cpuSpeed('here', options)).toEqual(first);
    expect(await cpuSpeed('here', options, true)).not.toEqual(first);
  });

  it.each(['{"', 'null', '{"here":{"flops":"many"}}'])('is measured again if its file holds %s', async (text) => {
    await remember(TOPIC, 'here', 0);
    writeFileSync(cacheFile(`${TOPIC}.json`), text);
    const speed = await cpuSpeed('here', options);
    expect(speed.flops).toBeGreaterThan(0);
    expect(await recall(TOPIC, 'here')).toEqual(speed);
  });
});
