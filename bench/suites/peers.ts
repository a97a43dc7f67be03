import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { hasPublicData, publicFile, reference } from '../../test/support/shared.js';
import { CONTENDERS, isInstalled, type Run, runContender } from '../contenders.js';
import { writeDense } from '../dense-files.js';
import { count, geometricMean, median } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  'Whole-process time beside CSDP, SDPA and DSDP [NAME, FILE or dense-M-N ...] [--contenders A,B] [--repeats R] [--threads T]';

const SDPLIB = 'theta4 theta6 mcp500-1 maxG11 gpp500-2 control6 qap10 arch8 truss8 thetaG11 qpG11'.split(' ');
const DENSE = ['dense-500-80', 'dense-200-200'];
const PEERS = ['csdp', 'sdpa', 'dsdp5'];

/** For one problem, each contender's median run. */
type Race = Record<string, Run>;

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      contenders: { type: 'string', default: Object.keys(CONTENDERS).join() },
      repeats: { type: 'string', default: '3' },
      threads: { type: 'string', default: `${availableParallelism()}` },
    },
  });
  const [repeats, threads] = [count(values.repeats), count(values.threads)];
  const names = values.contenders.split(',').filter((name) => {
    if (!Object.hasOwn(CONTENDERS, name)) throw new Error(`${name} is none of ${Object.keys(CONTENDERS).join(', ')}`);
    if (!isInstalled(name)) console.log(`${name} is not installed, and is left out.\n`);
    return isInstalled(name);
  });
  if (positionals.length === 0 && !hasPublicData) console.log('SDPLIB was not found, and is left out.\n');
  const problems = positionals.length > 0 ? positionals : [...(hasPublicData ? SDPLIB : []), ...DENSE];

  const races = new Map<string, Race>();
  const folder = mkdtempSync(join(tmpdir(), 'selfreg-peers-'));
  try {
    for (const problem of problems) {
      const file = join(folder, 'problem.dat-s');
      await writeProblem(file, problem);
      const result = race(names, file, threads, repeats);
      races.set(basename(problem), result);
      console.error(`${problem}: ${names.map((name) => `${name} ${result[name].seconds.toFixed(2)} s`).join(', ')}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }

  console.log(`Medians of ${repeats} whole processes on ${threads} threads. Errors are each solver's own figures.\n`);
  printRuns(races);
  for (const name of names) if (!PEERS.includes(name)) printRatios(name, races);
}

async function writeProblem(file: string, problem: string): Promise<void> {
  if (await writeDense(file, problem)) return;
  const source = existsSync(problem) ? problem : publicFile(reference(problem).file);
  await writeFile(file, source.endsWith('.gz') ? gunzipSync(readFileSync(source)) : readFileSync(source));
}

/**
 * The contenders take turns, so that a busy spell of the machine slows all of them. The peers go first:
 * where none of them reaches 1e-7, ours aims at the best accuracy that they did reach.
 */
function race(names: string[], file: string, threads: number, repeats: number): Race {
  const first: Race = {};
  const reports: Race = {};
  for (const name of names.filter((each) => PEERS.includes(each))) {
    const { reportFlags } = CONTENDERS[name];
    first[name] = runContender(name, file, threads);
    reports[name] = reportFlags ? runContender(name, file, threads, reportFlags) : first[name];
  }
  const reached = Object.values(reports)
    .map(({ error }) => error)
    .filter(Number.isFinite);
  const tolerance = reached.length > 0 ? Math.max(1e-7, Math.min(...reached)) : 1e-7;
  const go = (name: string): Run =>
    runContender(name, file, threads, PEERS.includes(name) ? [] : ['--tolerance', `${tolerance}`]);
  const rounds = Array.from({ length: repeats }, (_, round) =>
    names.map((name) => (round === 0 && first[name]) || go(name)),
  );
  const entries = names.map((name, index) => {
    const runs = rounds.map((round) => round[index]);
    const seconds = median(runs.map((each) => each.seconds));
    return [name, { ...(reports[name] ?? runs[0]), seconds, megabytes: median(runs.map((each) => each.megabytes)) }];
  });
  return Object.fromEntries(entries);
}

function printRuns(races: Map<string, Race>): void {
  const rows = [...races].flatMap(([problem, runs]) =>
    Object.entries(runs).map(([name, { seconds, iterations, megabytes, error, status }]) => [
      problem,
      name,
      seconds,
      iterations,
      megabytes,
      error,
      status,
    ]),
  );
  printTable(['Problem', 'Solver', 'Seconds', 'Iterations', 'Peak MB', 'Largest error', 'Status'], rows);
}

/** A run that broke down has no time to compare, and spoils every mean that it enters. */
function printRatios(name: string, races: Map<string, Race>): void {
  const time = (run?: Run): number => (run && run.status !== 'failed' ? run.seconds : Number.NaN);
  const rows = [...races].map(([problem, runs]) => {
    const [fastest] = PEERS.filter((peer) => time(runs[peer]) > 0).sort((a, b) => time(runs[a]) - time(runs[b]));
    return {
      problem,
      fastest: fastest ?? '-',
      toCsdp: time(runs[name]) / time(runs.csdp),
      toFastest: time(runs[name]) / time(runs[fastest]),
      memory: runs[name].megabytes / (2 * runs.csdp?.megabytes + 150),
      status: runs[name].status,
    };
  });
  console.log(`${name}, as a share of the peers' figures:\n`);
  printTable(
    ['Problem', 'Time / CSDP', 'Time / fastest', 'Fastest peer', 'Memory / (2 CSDP + 150 MB)', 'Status'],
    [
      ...rows.map((row) => [row.problem, row.toCsdp, row.toFastest, row.fastest, row.memory, row.status]),
      ['Geometric mean', geometricMean(rows.map((row) => row.toCsdp)), geometricMean(rows.map((row) => row.toFastest))],
    ],
  );
}
