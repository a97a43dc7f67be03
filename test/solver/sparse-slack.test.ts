import { afterEach, describe, expect, test, vi } from 'vitest';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { randomGraph } from '../../src/modeling/generators.js';
import { maxCutProblem } from '../../src/modeling/max-cut.js';
import { solve } from '../../src/solver/solve.js';
import { expectOptimum } from './support.js';

const problem = maxCutProblem(randomGraph(220, 0.025, 1));
const { objective } = await solve(problem, { scaling: 'nt', threads: 1 });

afterEach(() => vi.restoreAllMocks());

describe.each(['cpu', 'wasm'])('sparse max-cut on %s', (backend) => {
  test('is solved with a sparse slack', async () => {
    const asked = vi.spyOn(CpuBackend.prototype, 'sparseBlock');
    await expectOptimum(problem, objective, { backend });
    expect(asked.mock.results.map(({ value }) => value !== undefined)).toEqual([true]);
  });

  test.each(['hkm', 'nt'])('resumes from a checkpoint made under %s scaling', async (scaling) => {
    const saved = [];
    const onCheckpoint = (checkpoint) => void saved.push(checkpoint);
    await solve(problem, { backend, scaling, threads: 1, maxIterations: 4, onCheckpoint });
    const { iterations } = await expectOptimum(problem, objective, { backend, resume: saved.at(-1) });
    expect(iterations).toBeLessThan(15);
  });
});
