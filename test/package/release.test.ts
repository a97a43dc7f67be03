/** What was written against the first release, or stored by it. The fixtures come from that commit, and never change. */
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import * as selfreg from '../../src/index.js';
import { launch, removeScratch, root, scratch } from '../support/command.js';

afterAll(removeScratch);

const path = (name) => join(root, 'test/fixtures/release-0.1.0', name);
const lines = (name) => readFileSync(path(name), 'utf8').trim().split('\n');
const open = (name) => selfreg.parse(readFileSync(path(name)));
const checkpoints = lines('checkpoints.tsv')
  .slice(1)
  .map((line) => line.split('\t'));

test('every export is still there', () => {
  expect(Object.keys(selfreg)).toEqual(expect.arrayContaining(lines('exports.txt')));
});

test('its program type-checks, and prints what it did', async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/selfreg'));
  copyFileSync(path('program.mts'), join(cwd, 'program.mts'));
  writeFileSync(join(cwd, 'program.mjs'), transformSync(lines('program.mts').join('\n'), { loader: 'ts' }).code);
  const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'program.mts'];
  expect(await launch(join(root, 'node_modules/.bin/tsc'), flags, { cwd })).toMatchObject({ stdout: '', code: 0 });
  const { stdout, stderr } = await launch(process.execPath, ['program.mjs'], { cwd });
  expect([stderr, ...stdout.trim().split('\n')]).toEqual(['', ...lines('program.txt')]);
});

test('its solution opens, and is still optimal', async () => {
  const problem = await open('reductions.json');
  const { solution, status } = await selfreg.parseSolution(problem, readFileSync(path('reductions.solution.json')));
  const { objective, dimacs } = await selfreg.check(problem, solution, status);
  expect(status).toBe('optimal');
  expect(objective).toBeCloseTo(-12.446428710113842, 10);
  expect(Math.max(...dimacs.map(Math.abs))).toBeLessThan(1e-7);
});

test.each(checkpoints)('%s resumes from %s', async (name, file, presolve, optimum, there) => {
  const resume = selfreg.decodeCheckpoint(readFileSync(path(file)));
  const seen = [];
  const onIteration = (line) => seen.push(line);
  const problem = await open(name);
  const options = { resume, presolve: presolve === 'true', threads: 1 };
  const { status, objective } = await selfreg.solve(problem, { ...options, onIteration });
  expect([status, seen[0].iteration]).toEqual(['optimal', 5]);
  expect(objective / Number(optimum)).toBeCloseTo(1, 5);
  const atOnce = await selfreg.solve(problem, { ...options, maxIterations: 4 });
  expect(atOnce.objective / Number(there)).toBeCloseTo(1, 10);
});
