import { existsSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { decodeCheckpoint } from '../../src/formats/checkpoint.js';
import { launch, removeScratch, selfreg } from '../support/command.js';
import { cycleBound, cycleRelaxation, sampleFolder } from '../support/sample-files.js';

afterAll(removeScratch);

const ORDER = 41;
const cwd = sampleFolder();
writeFileSync(join(cwd, 'long.dat-s'), cycleRelaxation(ORDER));

/** Small updates take thousands of iterations, so a signal always finds the solve under way. */
const SLOW = 'solve long.dat-s --algorithm small-update --theta 0.001 --max-iterations 1000000 --json'.split(' ');

/** Sends a signal as each pattern in turn shows in the log. */
const signalOn =
  (signal: NodeJS.Signals, ...patterns: RegExp[]) =>
  (child) =>
    child.stderr.on('data', (text) => {
      if (!patterns[0]?.test(text)) return;
      patterns.shift();
      child.kill(signal);
    });

const ITERATION = /^ +\d+ .*s$/m;

test.each(['SIGINT', 'SIGTERM'] as const)('%s returns the best point and writes the outputs', async (signal) => {
  const outputs = ['--solution', `${signal}.json`, '--checkpoint', `${signal}.ckpt`];
  const { code, stdout } = await selfreg([...SLOW, ...outputs], { cwd, started: signalOn(signal, ITERATION) });
  const result = JSON.parse(stdout);
  expect([code, result.status]).toEqual([1, 'aborted']);
  const checked = await selfreg(['check', 'long.dat-s', `${signal}.json`, '--json'], { cwd });
  expect(JSON.parse(checked.stdout).objective).toBeCloseTo(result.objective, 8);
  expect(decodeCheckpoint(readFileSync(join(cwd, `${signal}.ckpt`))).iterations).toBeGreaterThan(0);
});

test('a second Ctrl-C ends a process that is stuck', async () => {
  // Nobody reads this pipe, so opening it for the solution blocks for good.
  await launch('mkfifo', ['stuck.json'], { cwd });
  const started = signalOn('SIGINT', ITERATION, /Interrupted/);
  expect((await selfreg([...SLOW, '--solution', 'stuck.json'], { cwd, started })).signal).toBe('SIGINT');
});

test('after SIGKILL the checkpoint resumes on another back end, for its own problem only', async () => {
  const started = (child) => {
    const watcher = watch(cwd, () => existsSync(join(cwd, 'run.ckpt')) && child.kill('SIGKILL'));
    child.on('close', () => watcher.close());
  };
  const flags = ['--backend', 'cpu', '--checkpoint', 'run.ckpt', '--checkpoint-interval', '0.001'];
  expect((await selfreg([...SLOW, ...flags], { cwd, started })).signal).toBe('SIGKILL');

  const resume = ['--resume', 'run.ckpt', '--backend', 'wasm', '--json', '--quiet'];
  const result = JSON.parse((await selfreg(['solve', 'long.dat-s', ...resume], { cwd })).stdout);
  expect(result).toMatchObject({ status: 'optimal', backend: 'wasm', objective: expect.closeTo(cycleBound(ORDER), 4) });

  const refused = await selfreg(['solve', 'problem.dat-s', ...resume], { cwd });
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/^run.ckpt: .*problem/) });
});

test('a resumed solve goes on from where it stopped', async () => {
  const solve = async (flags: string) => (await selfreg(`solve long.dat-s ${flags}`.split(' '), { cwd })).stderr;
  await solve('--max-iterations 4 --checkpoint four.ckpt');
  const log = await solve('--resume four.ckpt --checkpoint four.ckpt');
  expect(log).toMatch(/^ +5 /m);
  expect(log).not.toMatch(/^ +3 /m);
});
