import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { hasPublicData, publicFile } from '../../test/support/shared.js';
import { CONTENDERS } from '../contenders.js';
import { count, geometricMean, median } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  'Application models on one thread, beside Clarabel [NAME ...] [--python WITH_CLARABEL] [--backend B] [--repeats R]';

const MODELS = [
  ...['lasso', 'lasso-aux', 'svm', 'huber', 'portfolio', 'mpc', 'mpc-stages', 'landing', 'transport', 'trend'],
  ...['tv-inpaint', 'banded', 'banded-1600', 'rpca'],
];
const PEER = publicFile('../tools/clarabel-peer.py');

/** What both solvers print. Neither counts reading the file in its seconds. */
interface Answer {
  status: string;
  objective: number;
  iterations: number;
  seconds: number;
  phases?: { setup: number };
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      python: { type: 'string', default: 'python3' },
      backend: { type: 'string', default: 'auto' },
      repeats: { type: 'string', default: '3' },
    },
  });
  if (!hasPublicData) throw new Error('the application models were not found in ../shared/data');
  const hasPeer = existsSync(PEER) && spawnSync(values.python, ['-c', 'import clarabel, scipy']).status === 0;
  if (!hasPeer) console.log(`${values.python} has no Clarabel, which is left out.\n`);

  const ratios: number[] = [];
  const rows = (positionals.length > 0 ? positionals : MODELS).map((name) => {
    const file = publicFile(`models/${name}.json.gz`);
    const ours = CONTENDERS.native.command(file, 1).map((word) => (word === 'native' ? values.backend : word));
    // The two take turns, each in a new process, so that a busy spell slows both and neither is warm.
    const rounds = Array.from({ length: count(values.repeats) }, () => ({
      own: answerOf(ours),
      peer: hasPeer ? answerOf([values.python, PEER, file]) : undefined,
    }));
    const { own, peer } = rounds[0];
    const seconds = median(rounds.map((round) => round.own.seconds));
    const setup = median(rounds.map((round) => round.own.phases?.setup ?? Number.NaN));
    const peerSeconds = median(rounds.map((round) => round.peer?.seconds ?? Number.NaN));
    const right = isRight(name, own);
    if (!right) process.exitCode = 1;
    ratios.push(seconds / peerSeconds);
    console.error(`${name}: ${seconds.toFixed(2)} s`);
    const ourCells = [right ? own.status : `${own.status}, not as expected`, own.iterations, seconds, setup];
    return [name, ...ourCells, peer?.status ?? '-', peer?.iterations ?? '-', peerSeconds, seconds / peerSeconds];
  });
  printTable(
    ['Model', 'Status', 'Iterations', 'Seconds', 'Of which setup', 'Clarabel', 'Iterations', 'Seconds', 'Ratio'],
    rows,
  );
  if (!hasPeer) return;
  const [mean, worst] = [geometricMean(ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  console.log(`Medians of ${values.repeats}. The ratio is ${mean} in geometric mean, and at most ${worst}.`);
}

function answerOf([program, ...args]: string[]): Answer {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const { stdout, stderr, error } = spawnSync(program, args, { env, encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (error || !stdout) throw error ?? new Error(`${args.join(' ')} failed: ${stderr.trim()}`);
  return JSON.parse(stdout);
}

/** Within 1e-5 of the objective's own size, or 1e-6 where that is 0. Some models have no known objective. */
function isRight(name: string, answer: Answer): boolean {
  const lines = readFileSync(publicFile('models/expected.tsv'), 'utf8').split('\n');
  const [, status, objective] = lines.find((line) => line.startsWith(`${name}.json.gz\t`))?.split('\t') ?? [];
  const tolerance = 1e-5 * Math.abs(Number(objective)) || 1e-6;
  return answer.status === status && (!objective || Math.abs(answer.objective - Number(objective)) <= tolerance);
}
