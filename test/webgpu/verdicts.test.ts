import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Solver } from '../../src/solver/solve.js';
import { expectVerdict, verdicts } from '../solver/verdict-files.js';
import { adapter, sharedDevice } from './device.js';

describe.skipIf(!adapter('llvmpipe').available)('awkward units on WebGPU', () => {
  const device = sharedDevice(adapter('llvmpipe'));
  let solver: Solver;
  beforeAll(() => {
    solver = new Solver({ backend: 'webgpu', device: device() });
  });
  afterAll(() => solver.close());

  it.each(verdicts)('%s is %s', async (...row) => {
    expect((await expectVerdict(solver, row)).backend).toBe('webgpu');
  });
});
