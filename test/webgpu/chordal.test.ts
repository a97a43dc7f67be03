import { describe, expect, it } from 'vitest';
import { solve } from '../../src/solver/solve.js';
import { band, sparseInequality } from '../presolve/sparse-inequality.js';
import { adapter, sharedDevice } from './device.js';

describe.skipIf(!adapter('llvmpipe').available)('a banded inequality on the device', () => {
  const device = sharedDevice(adapter('llvmpipe'));

  it('is solved on a batch of cliques, with the answer of the host', async () => {
    const problem = sparseInequality(500, band(500, 1), 3, 1);
    const log: string[] = [];
    const result = await solve(problem, { backend: 'webgpu', device: device(), onMessage: (line) => log.push(line) });
    expect(log.join('\n')).toMatch(/cliques: \d+/);
    expect(result).toMatchObject({ status: 'optimal', backend: 'webgpu' });
    expect(result.objective).toBeCloseTo((await solve(problem, { backend: 'cpu', threads: 1 })).objective, 5);
  });
});
