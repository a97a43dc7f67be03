import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CLI } from '../../test/support/command.js';
import { timeProcess } from '../contenders.js';
import { writeDense } from '../dense-files.js';
import { count, median } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  'Time outside the iterations and memory on dense SDPA files, beside a built checkout: FOLDER [dense-M-N or blocks-M-N ...] [--repeats R] [--threads T] [--backend B]';

/** Memory is compared at one size and at ten times that. */
const SIZES = ['dense-100-150', 'dense-1000-150'];
const PROBLEMS = ['dense-500-80', 'dense-200-200', 'blocks-300-120', ...SIZES];
/** What a process takes with next to no data. */
const TINY = 'dense-3-3';

interface Figures {
  seconds: number;
  outside: number;
  megabytes: number;
  entries: number;
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      repeats: { type: 'string', default: '3' },
      threads: { type: 'string', default: `${availableParallelism()}` },
      backend: { type: 'string', default: 'native' },
    },
  });
  const [checkout = '', ...chosen] = positionals;
  const baseline = resolve(checkout, 'dist/cli.js');
  if (!checkout || !existsSync(baseline)) throw new Error('name the folder of a built checkout to compare with');
  const [repeats, threads] = [count(values.repeats), count(values.threads)];

  const rows = new Map<string, Figures[]>();
  const folder = mkdtempSync(join(tmpdir(), 'selfreg-dense-'));
  try {
    for (const name of [TINY, ...(chosen.length > 0 ? chosen : PROBLEMS)]) {
      if (!(await writeDense(join(folder, 'problem.dat-s'), name))) throw new Error(`${name} is no dense problem`);
      const round = (): Figures[] => [CLI, baseline].map((cli, k) => measure(cli, folder, k, values.backend, threads));
      const rounds = Array.from({ length: repeats }, round);
      rows.set(
        name,
        [0, 1].map((k) => medians(rounds.map((figures) => figures[k]))),
      );
    }
  } finally {
    rmSync(folder, { recursive: true });
  }

  console.log(`Medians of ${repeats} whole processes on ${threads} threads: this build, and then the baseline.\n`);
  const tiny = rows.get(TINY) ?? [];
  rows.delete(TINY);
  printTable(
    [
      'Problem',
      'Entries',
      'Seconds',
      'Baseline',
      'Outside',
      'Baseline',
      'Ratio',
      'Bytes an entry above a tiny solve',
      'Baseline',
    ],
    [...rows].map(([name, both]) => [
      name,
      both[0].entries,
      ...both.map(({ seconds }) => seconds),
      ...both.map(({ outside }) => outside),
      both[0].outside / both[1].outside,
      ...both.map(({ megabytes, entries }, k) => (1e6 * (megabytes - tiny[k].megabytes)) / entries),
    ]),
  );
  const [small, large] = SIZES.map((name) => rows.get(name));
  if (!small || !large) return;
  const [ours, theirs] = large.map(({ megabytes, entries }, k) =>
    ((1e6 * (megabytes - small[k].megabytes)) / (entries - small[k].entries)).toFixed(1),
  );
  console.log(
    `From ${SIZES.join(' to ')}, peak memory grows by ${ours} bytes an entry, and the baseline's by ${theirs}.\n`,
  );
}

/** Each build has a cache of its own, or they would keep replacing each other's bytecode. */
function measure(cli: string, folder: string, build: number, backend: string, threads: number): Figures {
  const command = [
    process.execPath,
    cli,
    'solve',
    'problem.dat-s',
    '--json',
    '--backend',
    backend,
    '--threads',
    `${threads}`,
  ];
  const { seconds, megabytes, stdout, stderr } = timeProcess(command, folder, threads, {
    XDG_CACHE_HOME: join(folder, `cache-${build}`),
  });
  const { status, phases } = JSON.parse(stdout || '{}');
  if (status !== 'optimal') throw new Error(`${cli} ended ${status}: ${stderr}`);
  const outside = seconds - phases.scaling - phases.factorization - phases.directions;
  return { seconds, outside, megabytes, entries: Number(/(\d+) nonzeros/.exec(stderr)?.[1]) };
}

function medians(runs: Figures[]): Figures {
  const of = (key: keyof Figures): number => median(runs.map((figures) => figures[key]));
  return { seconds: of('seconds'), outside: of('outside'), megabytes: of('megabytes'), entries: of('entries') };
}
