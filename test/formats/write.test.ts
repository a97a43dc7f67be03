import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { parse } from '../../src/formats/parse.js';
import { fitsCsdpLayout, parseSolution, serializeSolution } from '../../src/formats/solution.js';
import { serialize } from '../../src/formats/write.js';
import type { Problem } from '../../src/problem/problem.js';
import { check } from '../../src/solver/check.js';
import { Solver } from '../../src/solver/solve.js';
import { KINDS, planted } from './planted.js';
import { canonical, fixture, joined, refusal, resultWith } from './support.js';

const seeds = (count: number) => Array.from({ length: count }, (_, k) => k + 1);
const reread = (problem: Problem, format: 'sdpa' | 'cbf' | 'json') => parse(joined(serialize(problem, format)));
const solver = new Solver({ backend: 'wasm', threads: 1 });
afterAll(() => solver.close());

function plantedSdpa(seed: number) {
  const { problem, solution } = planted(seed, ['free'], ['semidefinite', 'nonnegative']);
  const variables = [{ kind: 'free', size: problem.c.length } as const];
  return { problem: { ...problem, sense: 'min', constant: 0, variables } as Problem, solution };
}

describe('write then read gives the same problem', () => {
  test('in JSON', async () => {
    const named = await parse(fixture('ranges-and-bounds.mps'));
    for (const problem of [named, ...seeds(50).map((seed) => planted(seed).problem)]) {
      expect(await reread(problem, 'json')).toEqual(problem);
    }
  });

  test('in SDPA', async () => {
    for (const { problem } of seeds(50).map(plantedSdpa)) {
      expect(canonical(await reread(problem, 'sdpa'))).toEqual(canonical(problem));
    }
  });

  test('in CBF', async () => {
    const cones = KINDS.filter((kind) => kind !== 'interval' && kind !== 'semidefinite');
    const matrices = ['semidefinite'] as const;
    for (const seed of seeds(30)) {
      for (const { problem } of [
        planted(seed, cones, cones),
        planted(seed, matrices, cones),
        planted(seed, cones, matrices),
      ]) {
        expect(canonical(await reread(problem, 'cbf'))).toEqual(canonical(problem));
      }
    }
  });
});

test.each(['sdpa', 'cbf'] as const)('%s keeps the optimal value of any problem', async (format) => {
  for (const seed of seeds(25)) {
    const { problem, objective } = planted(seed);
    const result = await solver.solve(await reread(problem, format));
    expect(Math.abs(result.objective - objective), `seed ${seed}`).toBeLessThan(1e-5 * (1 + Math.abs(objective)));
  }
});

test('says what SDPA cannot hold, and nothing when all fits', async () => {
  const messages: string[] = [];
  serialize(await parse(fixture('plain.dat-s')), 'sdpa', (message) => messages.push(message));
  expect(messages).toEqual([]);
  serialize(await parse(fixture('rotated.cbf')), 'sdpa', (message) => messages.push(message));
  expect(messages.join()).toMatch(/sense.*constant 10/);
});

test.each(['sdpa', 'cbf', 'json'] as const)('a name stays text in %s', async (format) => {
  const { problem } = plantedSdpa(1);
  const text = joined(serialize({ ...problem, name: 'a\n7\r\x1b[2J\x9b"' }, format));
  expect(text).not.toMatch(/[^\n\P{C}]/u);
  expect((await parse(text)).c).toEqual(problem.c);
});

describe('solutions', () => {
  test('JSON holds everything, with names and the fields of the result', async () => {
    for (const { problem, solution } of seeds(20).map((seed) => planted(seed))) {
      const text = joined(serializeSolution(problem, resultWith(solution), 'json'));
      expect(await parseSolution(problem, text)).toEqual({ solution, status: 'optimal' });
    }
    const problem = await parse(fixture('ranges-and-bounds.mps'));
    const text = joined(serializeSolution(problem, await solver.solve(problem), 'json'));
    const stored = JSON.parse(text);
    expect(stored).toMatchObject({ format: 'selfreg-solution', version: 1, objective: expect.closeTo(23, 5) });
    expect(stored.solution.variables[0]).toMatchObject({
      names: ['x', 'y', 'z'],
      value: [6, -5, 1].map((value) => expect.closeTo(value, 5)),
    });
    expect(await refusal(parseSolution(problem, text.replace('"x","y"', '"y","x"')))).toMatch(/names\[0\] is "y"/);
    expect(await refusal(parseSolution(planted(1).problem, text))).toMatch(/^\d+: the solution has 1 blocks/);
  });

  test("CSDP's layout", async () => {
    const problem = await parse(fixture('plain.dat-s'));
    const text = '2 0.5 \n1 1 1 1 2\n1 1 1 2 1\n1 1 2 2 0.5\n2 1 1 1 0.25\n2 1 1 2 -0.5\n2 1 2 2 1\n2 2 1 1 0.75\n';
    const { solution } = await parseSolution(problem, text);
    expect(await check(problem, solution)).toEqual({
      objective: 2.5,
      dualObjective: 2.5,
      dimacs: Array(6).fill(expect.closeTo(0, 14)),
      violation: expect.closeTo(0, 14),
    });
    expect(joined(serializeSolution(problem, resultWith(solution), 'csdp'))).toBe(text);
    expect(await refusal(parseSolution(problem, text.replace('2 0.5', '2')))).toMatch(/^1: .*2 entries/);
    expect(await refusal(parseSolution(problem, `${text}3 1 1 1 1`))).toMatch(/^9: the matrix number is 3/);
  });

  test("CSDP's layout is refused for other problems", async () => {
    const problem = await parse(fixture('norm.cbf'));
    expect(fitsCsdpLayout(problem)).toBe(false);
    expect(() => serializeSolution(problem, resultWith({ variables: [], constraints: [] }), 'csdp')).toThrow(/JSON/);
  });

  test.skipIf(spawnSync('csdp').error)('csdp reads our problem, and we read its solution', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'selfreg-'));
    try {
      const problem = await reread(await parse(fixture('rotated.cbf')), 'sdpa');
      writeFileSync(join(folder, 'in'), joined(serialize(await parse(fixture('rotated.cbf')), 'sdpa')));
      expect(spawnSync('csdp', ['in', 'out'], { cwd: folder }).status).toBe(0);
      const { solution } = await parseSolution(problem, readFileSync(join(folder, 'out')));
      const { objective, dimacs } = await check(problem, solution);
      expect(objective).toBeCloseTo(12, 5);
      expect(Math.max(...dimacs.map(Math.abs))).toBeLessThan(1e-7);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
