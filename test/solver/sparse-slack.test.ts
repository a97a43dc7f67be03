import { afterEach, describe, expect, test, vi } from 'vitest';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { randomGraph } from '../../src/modeling/generators.js';
import { maxCutProblem } from '../../src/modeling/max-cut.js';
import { createProblem } from '../../src/problem/create.js';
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

/** Graph partitioning: the parts must weigh alike, which is one dense row of rank one. */
function partition(weight: (i: number) => number, imbalance: number) {
  const [n, m] = [220, problem.b.length];
  const { rows, columns, values } = problem.A;
  const outer = Array.from({ length: n }, (_, i) =>
    Array.from({ length: i + 1 }, (_, j) => weight(i) * weight(j)),
  ).flat();
  return createProblem({
    ...problem,
    sense: 'min',
    constraints: [{ kind: 'zero', size: m + 1 }],
    A: {
      rows: [...rows, ...outer.map(() => m)],
      columns: [...columns, ...outer.keys()],
      values: [...values, ...outer],
    },
    b: [...problem.b, -imbalance],
  });
}

describe.each([
  ['equal parts', partition(() => 1, 0)],
  ['unequal parts of weighted vertices', partition((i) => 1 + (i % 5) / 3, 900)],
])('partition into %s', (_, gpp) => {
  test('is solved, and resumed, with a slack that is sparse plus rank one', async () => {
    const { objective } = await solve(gpp, { scaling: 'nt', threads: 1 });
    const asked = vi.spyOn(CpuBackend.prototype, 'sparseBlock');
    await expectOptimum(gpp, objective, { backend: 'cpu' });
    const saved = [];
    await solve(gpp, { backend: 'cpu', threads: 1, maxIterations: 4, onCheckpoint: (at) => void saved.push(at) });
    await expectOptimum(gpp, objective, { backend: 'cpu', resume: saved.at(-1) });
    expect(asked.mock.calls.map(([shape]) => shape.outer !== undefined)).toEqual([true, true, true]);
    expect(asked.mock.results.every(({ value }) => value !== undefined)).toBe(true);
  });
});
