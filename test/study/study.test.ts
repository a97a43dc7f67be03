import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { runStudy } from '../../src/cli/study.js';
import { renderChart } from '../../src/study/chart.js';
import { studyCsv } from '../../src/study/csv.js';
import { expandGrid, variantLabel } from '../../src/study/grid.js';
import { studyReport } from '../../src/study/report.js';
import { runGrid } from '../../src/study/run.js';
import { iterationCost, iterationsAgainstDegree, performanceProfiles } from '../../src/study/statistics.js';

const { variants } = expandGrid({ algorithms: ['adaptive'], kernels: ['log', 'gamma:1,3'] });

/** A study from a table of iteration counts by problem and variant, with 0 for a failure. */
function studyOf(table) {
  const runs = Object.entries(table).flatMap(([problem, counts]) =>
    counts.map((iterations, k) => ({
      problem,
      variant: variants[k],
      curve: [[1, 0.5]],
      result: {
        status: iterations ? 'optimal' : 'inaccurate',
        iterations,
        objective: -2,
        dimacs: [1e-8],
        seconds: 1,
        phases: { setup: 0 },
      },
    })),
  );
  return { variants, runs, unreadable: [] };
}

describe('the grid', () => {
  it('has each combination once, gives θ only to algorithms that have one, and says what it skips', () => {
    const grid = expandGrid({
      algorithms: ['large-update', 'adaptive'],
      kernels: ['log', 'gamma:1,1', 'exp'],
      thetas: [0.5, 0.9],
    });
    expect(grid.variants.map(variantLabel)).toEqual([
      'large-update log θ=0.5',
      'large-update log θ=0.9',
      'large-update exp θ=0.5',
      'large-update exp θ=0.9',
      'adaptive log',
    ]);
    expect(grid.skipped).toEqual([expect.stringMatching(/^adaptive exp: .*gamma:1,Q/)]);
  });

  it('keeps the runs before an abort, and those around a failure', async () => {
    const stop = new AbortController();
    const solve = async (problem, { kernel }) => {
      if (kernel === 'log') throw new Error('no luck');
      if (problem === 'b') stop.abort();
      return { status: 'optimal' };
    };
    const sources = ['a', 'b', 'c'].map((name) => ({ name, load: async () => name }));
    const { runs } = await runGrid({ solve }, sources, variants, { signal: stop.signal });
    expect(runs.map(({ problem, result, note }) => `${problem} ${result?.status ?? note}`)).toEqual([
      'a Error: no luck',
      'a optimal',
      'b Error: no luck',
      'b optimal',
    ]);
  });
});

describe('statistics', () => {
  const study = studyOf({ a: [10, 20], b: [40, 10], c: [0, 5], d: [0, 0] });

  it('profiles count a failure against the variant, whatever its cost', () => {
    const [log, cubic] = performanceProfiles(study, iterationCost).map(({ points }) => points.slice(0, -1).flat());
    expect(log).toEqual([1, 25, 4, 50]);
    expect(cubic).toEqual([1, 50, 2, 75]);
  });

  it('compares degrees on the problems that all of them solve', () => {
    const [{ label, points }] = iterationsAgainstDegree(study);
    expect(label).toBe('adaptive gamma:1,q (2)');
    expect(points).toEqual([
      [1, expect.closeTo(20)],
      [3, expect.closeTo(Math.sqrt(200))],
    ]);
  });
});

describe('output', () => {
  it('keeps names as text in HTML', () => {
    const html = studyReport(studyOf({ '<b>"R&D"</b>': [3, 4] }), ['<i>note</i>']);
    expect(html).not.toMatch(/<b>|<i>|"R&D/);
    expect(html).toContain('&#60;b&#62;&#34;R&#38;D&#34;');
  });

  it('keeps names as text in CSV, and numbers as numbers', () => {
    const lines = studyCsv(studyOf({ '=1+1': [3], '-x': [3], 'a,"b"': [3] })).split('\n');
    const rest = ',adaptive,log,1,,,search,optimal,3,,-2,1e-8,1,,';
    expect(lines.slice(1)).toEqual([`'=1+1${rest}`, `'-x${rest}`, `"a,""b"""${rest}`, '']);
  });

  it('writes no control character into CSV', () => {
    const lines = studyCsv(studyOf({ 'a\x1b[2J\x07\n\x9b\u202eb': [3], '\0=1': [3] })).split('\n');
    expect(lines.slice(1).map((line) => line.split(',')[0])).toEqual(['a [2J    b', "' =1", '']);
  });

  it.each([
    [[]],
    [[[1, 1]]],
    [
      [
        [0, 0],
        [1, Number.NaN],
        [2, 1e-300],
        [3, 1e9],
      ],
    ],
  ])('draws the points %j on either kind of axis', (points) => {
    for (const log of [false, true]) {
      const axis = { label: 'axis', log };
      expect(renderChart({ title: 'chart', x: axis, y: axis, series: [{ label: 'line', points }] })).not.toMatch(
        /NaN|Infinity/,
      );
    }
  });
});

describe('selfreg study', () => {
  const folder = mkdtempSync(join(tmpdir(), 'selfreg-study-'));
  const [good, bad] = [join(folder, 'good.dat-s'), join(folder, 'bad.dat-s')];
  // min x with [x 1; 1 x] semidefinite.
  writeFileSync(good, '1\n1\n2\n1\n0 1 1 2 -1\n1 1 1 1 1\n1 1 2 2 1\n');
  writeFileSync(bad, '1\n1\n2\n1\n0 1 1 two -1\n');
  afterEach(() => vi.restoreAllMocks());
  afterAll(() => rmSync(folder, { recursive: true }));

  async function study(files, name, options) {
    let said = '';
    for (const stream of [process.stdout, process.stderr]) {
      vi.spyOn(stream, 'write').mockImplementation((text) => {
        said += text;
        return true;
      });
    }
    const code = await runStudy(files, {
      output: join(folder, `${name}.html`),
      backend: 'wasm',
      threads: 1,
      ...options,
    });
    return { code, said, read: (extension) => readFileSync(join(folder, `${name}.${extension}`), 'utf8') };
  }

  it('writes a table and a self-contained report', async () => {
    const { code, said, read } = await study([good], 'plain', { algorithm: ['large-update,adaptive'] });
    expect(code).toBe(0);
    expect(said).toMatch(/\[#+\.+\] 6\/6 good.dat-s: adaptive gamma:1,3/);
    const rows = read('csv').trim().split('\n').slice(1);
    expect(rows.map((row) => Number(/optimal,\d+,\d*,([^,]+)/.exec(row)[1]))).toEqual(
      Array(6).fill(expect.closeTo(1, 5)),
    );
    expect(read('html').match(/<svg/g)).toHaveLength(4);
    expect(read('html')).not.toMatch(/<script|<link|src=|href=|url\(/);
  });

  it('reports an unreadable file and unusable combinations, and keeps the rest', async () => {
    const options = { algorithm: ['predictor-corrector'], kernel: ['log', 'exp', 'gamma:1,9'] };
    const { code, said, read } = await study([bad, good], 'partial', options);
    expect(code).toBe(2);
    for (const text of [said, read('html')]) {
      expect(text).toContain('bad.dat-s:5:');
      expect(text).toContain('predictor-corrector exp: ');
      expect(text).toContain('at most log n + 1');
    }
    expect(read('csv').match(/,(optimal|error),/g)).toEqual([',error,', ',optimal,', ',error,']);
  });

  it('writes nothing when nothing ran', async () => {
    expect((await study([bad], 'empty', {})).code).toBe(2);
    expect(existsSync(join(folder, 'empty.html'))).toBe(false);
  });

  it.each([
    [{ algorithm: ['adaptive,simplex'] }, /--algorithm takes .* not "simplex"/],
    [{ tau: ['10,'] }, /--tau takes numbers/],
    [{ kernel: ['gamma'] }, /gamma:P,Q/],
    [{ algorithm: ['adaptive'], theta: ['0.5'] }, /no combination can run/],
    [{ csv: good }, /would be overwritten/],
  ])('refuses bad flags before any work (%#)', async (options, message) => {
    await expect(study([good], 'refused', options)).rejects.toThrow(message);
  });
});
