import * as fs from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { CLI, launch, removeScratch, selfreg } from '../support/command.js';
import { caseFile, cycleBound, SAMPLE_ORDER, sampleFolder } from '../support/sample-files.js';

afterAll(removeScratch);

const cwd = sampleFolder();
const run = (line: string, options = {}) => selfreg(line.split(' '), { cwd, ...options });
const read = (name: string) => fs.readFileSync(join(cwd, name), 'utf8');
const OPTIMUM = cycleBound(SAMPLE_ORDER);

describe('solve', () => {
  test('logs each iteration on standard error and sums up on standard output', async () => {
    const { code, stdout, stderr } = await run('solve problem.dat-s');
    expect(code).toBe(0);
    expect(stdout).toMatch(/^Status +optimal$/m);
    expect(Number(/^Objective +(\S+)/m.exec(stdout)?.[1])).toBeCloseTo(OPTIMUM, 4);
    expect(stderr).toMatch(/native|wasm/);
    expect(stderr).toMatch(/iter +objective +dual objective +gap +p.res +d.res +prox +q +p.step +d.step +bits +time/);
    const iterations = /^Iterations +(\d+)/m.exec(stdout)?.[1];
    expect(stderr).toMatch(new RegExp(`^ +${iterations}( +\\S+){11}$`, 'm'));
  });

  test('reads gzip from standard input, and prints one JSON object and nothing else', async () => {
    const input = fs.readFileSync(join(cwd, 'problem.dat-s.gz'));
    const { code, stdout, stderr } = await run('solve - --json --quiet --backend wasm --threads 1', { input });
    expect([code, stderr]).toEqual([0, '']);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ status: 'optimal', algorithm: 'dynamic', backend: 'wasm' });
    expect(Object.keys(result)).toEqual(expect.arrayContaining(['dualObjective', 'seconds', 'adapter', 'phases']));
    expect(result.objective).toBeCloseTo(OPTIMUM, 4);
    expect(result.dimacs).toHaveLength(6);
    expect(result.solution).toBeUndefined();
  });

  test.each([
    ['problem.dat-s --max-iterations 2', 1, { status: 'iteration_limit', iterations: 2 }],
    ['problem.dat-s --time-limit 0.000001', 1, { status: 'time_limit' }],
    ['problem.dat-s --algorithm large-update --kernel gamma:1,3 --theta 0.9', 0, { algorithm: 'large-update' }],
    ['problem.dat-s --scaling nt --precision full --no-presolve', 0, { status: 'optimal' }],
    ['integer.cbf --relax-integers', 0, { status: 'optimal' }],
    [caseFile('infeasible.dat-s'), 0, { status: 'primal_infeasible', objective: null }],
  ])('%s exits with %i', async (line, exit, expected) => {
    const { code, stdout } = await run(`solve ${line} --json`);
    expect(JSON.parse(stdout)).toMatchObject(expected);
    expect(code).toBe(exit);
  });

  test('finishes its files when the reader of its output has gone', async () => {
    const started = (child) => [child.stdout.destroy(), child.stderr.destroy()];
    expect((await run('solve problem.dat-s --solution piped.json', { started })).code).toBe(0);
    expect(JSON.parse(read('piped.json')).status).toBe('optimal');
  });

  test.skipIf(!fs.existsSync('/dev/full'))('a full disk is an error, after the result is shown', async () => {
    const { code, stdout, stderr } = await run('solve problem.dat-s -q --solution /dev/full');
    expect([code, stderr]).toEqual([2, '/dev/full: cannot be written: no space left on device\n']);
    expect(stdout).toContain('optimal');
    const redirected = await launch('sh', ['-c', '"$0" "$1" --version >/dev/full', process.execPath, CLI]);
    expect(redirected).toMatchObject({ code: 2, stderr: expect.stringContaining('no space left') });
  });
});

describe('bad input and usage', () => {
  fs.symlinkSync('problem.dat-s', join(cwd, 'link.json'));
  fs.writeFileSync(join(cwd, 'bad.dat-s'), '1\n1\n2\n1\n1 1 3 3 1\n');

  test.each([
    ['solve bad.dat-s', /^bad.dat-s:5: /],
    ['solve missing.dat-s', /^missing.dat-s: no such file/],
    ['solve .', /^\.: this is a folder/],
    ['solve integer.cbf', /^integer.cbf:11: .*--relax-integers/],
    ['solve problem.dat-s --tolerance tiny', /^selfreg: .*--tolerance.*Expected a number/],
    ['solve problem.dat-s --backend cuda', /^selfreg: .*auto, webgpu, cpu, native, wasm/],
    ['solve problem.dat-s --kernel nonsense', /^selfreg: .*kernel/],
    ['solve problem.dat-s -q --backend native --blas missing.so', /^selfreg: .*missing.so/],
    ['solve problem.dat-s --solution no/such.json', /^no\/such.json: cannot be written/],
    ['solve problem.dat-s --solution link.json', /^link.json: this is an input/],
    ['solve problem.dat-s --solution same --checkpoint ./same', /^\.\/same: two outputs/],
    ['solve model.mps --solution model.sol', /^model.sol: .*SDPA input/],
    ['solve problem.dat-s --resume graph.txt', /^graph.txt: this is not a selfreg checkpoint/],
    ['check problem.dat-s graph.txt', /^graph.txt:\d+: /],
    ['convert problem.dat-s problem.dat-s', /^problem.dat-s: this is an input/],
    ['convert problem.dat-s out.txt', /^out.txt: .*--to/],
    ['solve', /^selfreg: missing required argument/],
  ])('%s gets one line and exit code 2', async (line, message) => {
    const { code, stdout, stderr } = await run(line);
    expect(stderr).toMatch(message);
    expect([code, stdout, stderr.split('\n').length]).toEqual([2, '', 2]);
  });

  test('names cannot send escape sequences to the terminal', async () => {
    for (const args of [['solve', 'a\x1b[2J\u202eb'], ['a\x1b[2J\u202eb']]) {
      expect((await selfreg(args, { cwd })).stderr).toContain('a\\u001b[2J\\u202eb');
    }
  });
});

describe('solutions', () => {
  test.each(['answer.json', 'answer.sol', 'answer.json.gz'])('%s passes check and serves as a start', async (name) => {
    await run(`solve problem.dat-s --solution ${name}`);
    const checked = await run(`check problem.dat-s ${name} --json`);
    expect(JSON.parse(checked.stdout)).toMatchObject({ status: 'optimal', objective: expect.closeTo(OPTIMUM, 4) });
    expect(checked.code).toBe(0);
    expect((await run(`solve problem.dat-s --start ${name} --solution ${name}`)).code).toBe(0);
  });

  test('check fails a point that is not optimal, whatever it claims', async () => {
    await run('solve problem.dat-s --max-iterations 2 --solution early.json');
    fs.writeFileSync(join(cwd, 'early.json'), read('early.json').replace('iteration_limit', 'optimal'));
    expect(await run('check problem.dat-s early.json')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('inaccurate'),
    });
  });

  test.each([
    ['infeasible.dat-s', 'ray.json', 'primal_infeasible'],
    ['unbounded.dat-s', 'ray.sol', 'dual_infeasible'],
  ])('check confirms the certificate of %s in %s', async (problem, name, status) => {
    await selfreg(['solve', caseFile(problem), '--solution', name], { cwd });
    const { code, stdout } = await selfreg(['check', caseFile(problem), name, '--json'], { cwd });
    expect([code, JSON.parse(stdout).status]).toEqual([0, status]);
  });

  test('an output that is the redirected standard output is added to, not replaced', async () => {
    const script = 'echo earlier > log; "$0" "$1" solve problem.dat-s --solution /dev/stdout >> log';
    await launch('sh', ['-c', script, process.execPath, CLI], { cwd });
    expect(read('log')).toMatch(/^earlier\n\{.*\}\nStatus +optimal/s);
  });

  test('an output is replaced whole, through its link and with its mode', async () => {
    fs.writeFileSync(join(cwd, 'private.json'), 'old', { mode: 0o600 });
    fs.symlinkSync('private.json', join(cwd, 'latest.json'));
    const reader = fs.openSync(join(cwd, 'private.json'), 'r');
    await run('solve problem.dat-s --solution latest.json');
    expect(fs.readFileSync(reader, 'utf8')).toBe('old');
    fs.closeSync(reader);
    expect(JSON.parse(read('private.json')).status).toBe('optimal');
    expect(fs.statSync(join(cwd, 'private.json')).mode & 0o777).toBe(0o600);
    expect(fs.readdirSync(cwd).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });
});

describe('the other commands', () => {
  test('convert keeps the optimal value, through a gzipped file and a pipe', async () => {
    await run('convert model.mps copy.cbf.gz');
    expect([...fs.readFileSync(join(cwd, 'copy.cbf.gz')).subarray(0, 2)]).toEqual([0x1f, 0x8b]);
    const input = (await run('convert copy.cbf.gz - --to json')).stdout;
    expect(JSON.parse((await run('solve - --json', { input })).stdout).objective).toBeCloseTo(23, 4);
  });

  test('convert says what SDPA cannot hold', async () => {
    expect(await run('convert model.cbf copy.dat-s')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/constant/),
    });
  });

  test('maxcut bounds and cuts a pentagon', async () => {
    const { bound, cut, sides } = JSON.parse((await run('maxcut graph.txt --json --output cut.txt')).stdout);
    expect(bound).toBeCloseTo(cycleBound(5), 5);
    expect(cut).toBe(4);
    expect(sides.filter((side, i) => side !== sides[(i + 1) % 5])).toHaveLength(4);
    expect(read('cut.txt')).toBe(sides.map((side, i) => `${i + 1} ${side}\n`).join(''));
  });

  test('theta of a pentagon is the root of 5', async () => {
    expect(JSON.parse((await run('theta graph.txt --json')).stdout).theta).toBeCloseTo(Math.sqrt(5), 5);
  });

  test('--version and --help succeed, and no command at all does not', async () => {
    expect(await run('--version')).toMatchObject({ code: 0, stdout: `${version}\n` });
    expect(await run('solve --help')).toMatchObject({ code: 0, stdout: expect.stringContaining('--checkpoint') });
    expect(await selfreg([])).toMatchObject({ code: 2, stderr: expect.stringContaining('Usage: selfreg') });
  });
});
