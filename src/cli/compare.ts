import { type Command, InvalidArgumentError } from 'commander';
import { version } from '../../package.json';
import type { KernelTime } from '../backends/webgpu/kernel-clock.js';
import { BackendError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import type { Result } from '../results/result.js';
import type { SolveOptions } from '../solver/options.js';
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
const KERNELS_SHOWN = 15;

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
  /** From a second solve on the GPU, if it has timestamp queries. */
  kernels?: KernelTime[];
  /** Absent when only one back end ran. */
  agreement?: { agree: boolean; sameStatus: boolean; objectiveDifference: number };
}

interface GpuRun {
  result: Result;
  software: boolean;
  kernels?: KernelTime[];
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

/** Timing each dispatch slows a solve, so the kernels are timed in a second one. */
async function solveOnGpu(problem: Problem, options: SolveOptions): Promise<GpuRun> {
  const { requestDevice, summarize } = await import('../backends/webgpu/index.js');
  const { KernelClock } = await import('../backends/webgpu/kernel-clock.js');
  const device = await requestDevice();
  try {
    const { software } = summarize(device.adapterInfo);
    const result = await solve(problem, { ...options, device });
    if (!device.features.has('timestamp-query') || options.signal?.aborted) return { result, software };
    const clock = new KernelClock(device);
    // The self-test and the upload come before the first iteration.
    await solve(problem, { ...options, device, onIteration: () => clock.start() });
    return { result, software, kernels: await clock.stop() };
  } finally {
    device.destroy();
  }
}

function printKernels(kernels: readonly KernelTime[]): void {
  const total = kernels.reduce((sum, { seconds }) => sum + seconds, 0);
  const row = ({ kernel, dispatches, seconds }: KernelTime): string[] => [
    `${((100 * seconds) / total).toFixed(1)}%`,
    (1000 * seconds).toFixed(2),
    `${dispatches}`,
    kernel,
  ];
  printTable([['share', 'ms', 'dispatches', 'kernel'], ...kernels.slice(0, KERNELS_SHOWN).map(row)]);
  print();
}

function printComparison(comparison: Comparison): void {
  const { selfreg, problem, runs, unavailable, softwareAdapter, kernels, agreement } = comparison;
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
  if (kernels?.length) printKernels(kernels);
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
  let gpu: GpuRun | undefined;
  for (const backend of flags.backends ?? ALL_BACKENDS) {
    if (signal.aborted && runs.length) break;
    if (!flags.quiet) log(`Solving on ${backend}...`);
    try {
      const options = { ...settings, backend, signal };
      if (backend === 'webgpu') gpu = await blaming(file, () => solveOnGpu(problem, options));
      const result = backend === 'webgpu' && gpu ? gpu.result : await blaming(file, () => solve(problem, options));
      runs.push(withoutSolution(result));
    } catch (error) {
      if (!(error instanceof BackendError) || flags.backends) throw error;
      unavailable.push({ backend, reason: error.message });
    }
  }
  if (!runs.length) throw new BackendError(unavailable.map(({ reason }) => reason).join('; '));
  const comparison: Comparison = {
    selfreg: version,
    problem: describeProblem(problem),
    runs,
    unavailable,
    softwareAdapter: gpu?.software === true,
    kernels: gpu?.kernels,
    agreement: agreementOf(runs, flags.tolerance ?? flag.DEFAULT_TOLERANCE),
  };
  const definite = runs.every(({ status }) => exitCodeOf(status) === 0);
  process.exitCode = definite && comparison.agreement?.agree !== false ? 0 : 1;
  if (flags.json) printJson(comparison);
  else printComparison(comparison);
}
