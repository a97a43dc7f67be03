import { type Command, InvalidArgumentError } from 'commander';
import { version } from '../../package.json';
import { describeDevices } from '../devices/select.js';
import { BackendError } from '../errors.js';
import type { Result } from '../results/result.js';
import { solve } from '../solver/solve.js';
import { answerError } from '../verify/verifier.js';
import { blaming } from './failure.js';
import { readProblem } from './files.js';
import * as flag from './flags.js';
import { interruptSignal } from './interrupt.js';
import { describeProblem } from './progress.js';
import { exitCodeOf, formatValue, withoutSolution } from './summary.js';
import { log, print, printJson, printTable, scientific } from './terminal.js';

type Backend = Result['backend'];
type Run = Omit<Result, 'solution'>;

const ALL_BACKENDS: Backend[] = ['native', 'wasm', 'webgpu'];

/** Two answers that each meet the tolerance in gap and residuals may lie a few tolerances apart. */
const AGREEMENT_FACTOR = 10;

interface Flags extends flag.SolverFlags, flag.OutputFlags {
  backends?: Backend[];
  relaxIntegers?: boolean;
}

interface Comparison {
  selfreg: string;
  problem: string;
  runs: Run[];
  unavailable: { backend: Backend; reason: string }[];
  softwareAdapter: boolean;
  /** Absent when only one back end ran. */
  agreement?: { agree: boolean; sameStatus: boolean; objectiveDifference: number };
}

function backendList(text: string): Backend[] {
  const names = [...new Set(text.split(',').map((name) => name.trim()))] as Backend[];
  if (names.every((name) => ALL_BACKENDS.includes(name))) return names;
  throw new InvalidArgumentError(`Expected some of ${ALL_BACKENDS.join(', ')}, with commas between.`);
}

export function registerCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('run the same solve on each back end, and compare them phase by phase')
    .argument('<file>', 'the problem')
    .optionsGroup('Input:')
    .addOption(flag.relaxIntegersFlag());
  flag
    .addOutputFlags(command)
    .optionsGroup('Back end:')
    .option('--backends <list>', 'some of native,wasm,webgpu; by default all that are available', backendList);
  flag.addSolverFlags(command).action(run);
}

export function agreementOf(runs: readonly Run[], tolerance: number): Comparison['agreement'] {
  if (runs.length < 2) return undefined;
  const sameStatus = runs.every(({ status }) => status === runs[0].status);
  const values = runs.map(({ objective }) => objective).filter(Number.isFinite);
  const [least, most] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const objectiveDifference = (most - least) / (1 + Math.abs(least) + Math.abs(most));
  return { agree: sameStatus && objectiveDifference <= AGREEMENT_FACTOR * tolerance, sameStatus, objectiveDifference };
}

function printComparison({ selfreg, problem, runs, unavailable, softwareAdapter, agreement }: Comparison): void {
  const row = (title: string, cell: (run: Run) => string): string[] => [title, ...runs.map(cell)];
  const phases = Object.keys(runs[0].phases) as (keyof Run['phases'])[];
  print(`selfreg ${selfreg}: ${problem}`);
  print();
  printTable([
    row('', (run) => run.backend),
    row('status', (run) => run.status),
    row('objective', (run) => formatValue(run.objective)),
    row('largest error', (run) => scientific(answerError(run), 1)),
    row('iterations', (run) => `${run.iterations}`),
    ...(runs.some((run) => run.extendedIterations)
      ? [row('  in double-double on the CPU', (run) => `${run.extendedIterations ?? 0}`)]
      : []),
    ...phases.map((phase) => row(`${phase} (s)`, (run) => run.phases[phase].toFixed(3))),
    row('total (s)', (run) => run.seconds.toFixed(3)),
    row(`time / ${runs[0].backend}`, (run) => (run.seconds / runs[0].seconds).toFixed(2)),
  ]);
  print();
  printTable([
    ...runs.map(({ backend, adapter }) => [backend, adapter]),
    ...unavailable.map(({ backend, reason }) => [backend, `not available: ${reason}`]),
  ]);
  print();
  if (softwareAdapter)
    print('This is a software adapter: its shaders ran on the CPU. Its times say nothing of a real GPU.');
  if (!agreement) print('Only one back end ran, so there is nothing to compare.');
  else if (!agreement.sameStatus) print('The back ends DISAGREE: their statuses differ.');
  else {
    const difference = `objectives differ by ${scientific(agreement.objectiveDifference, 1)}, relatively`;
    const detail = Number.isNaN(runs[0].objective) ? `each found it ${runs[0].status}` : difference;
    print(`The back ends ${agreement.agree ? 'agree' : 'DISAGREE'}: ${detail}.`);
  }
}

async function run(file: string, flags: Flags): Promise<void> {
  const settings = flag.solverOptions(flags);
  const { problem } = await readProblem(file, { relaxIntegers: flags.relaxIntegers });
  const signal = interruptSignal();
  const runs: Run[] = [];
  const unavailable: Comparison['unavailable'] = [];
  for (const backend of flags.backends ?? ALL_BACKENDS) {
    if (signal.aborted && runs.length) break;
    if (!flags.quiet) log(`Solving on ${backend}...`);
    try {
      const result = await blaming(file, () => solve(problem, { ...settings, backend, signal }));
      runs.push(withoutSolution(result));
    } catch (error) {
      if (!(error instanceof BackendError) || flags.backends) throw error;
      unavailable.push({ backend, reason: error.message });
    }
  }
  if (!runs.length) throw new BackendError(unavailable.map(({ reason }) => reason).join('; '));
  const usedGpu = runs.some(({ backend }) => backend === 'webgpu');
  const comparison: Comparison = {
    selfreg: version,
    problem: describeProblem(problem),
    runs,
    unavailable,
    softwareAdapter: usedGpu && (await describeDevices()).gpu?.software === true,
    agreement: agreementOf(runs, flags.tolerance ?? flag.DEFAULT_TOLERANCE),
  };
  const definite = runs.every(({ status }) => exitCodeOf(status) === 0);
  process.exitCode = definite && comparison.agreement?.agree !== false ? 0 : 1;
  if (flags.json) printJson(comparison);
  else printComparison(comparison);
}
