import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Solver } from '../../src/solver/solve.js';
import { softwareAdapters } from '../support/adapters.js';
import { expectOptimum } from './support.js';

const adapter = softwareAdapters.find(({ name }) => name === 'llvmpipe');

describe.skipIf(!adapter.available)('on WebGPU', () => {
  const solver = new Solver({ backend: 'webgpu' });
  beforeAll(() => void Object.assign(process.env, adapter.env));
  afterAll(() => solver.close());

  it.each([{ algorithm: 'large-update', kernel: 'exp' }, { algorithm: 'infeasible' }])(
    '$algorithm solves a mixture of cones',
    async (options) => expect((await expectOptimum(solver, 'mixed', options)).backend).toBe('webgpu'),
  );
});
