import { basename } from 'node:path';
import { ALGORITHMS } from '../algorithms/options.js';
import type { BackendName } from '../backends/options.js';
import { OptionError } from '../errors.js';
import { Solver } from '../solver/solve.js';
import { studyCsv } from '../study/csv.js';
import { type Axes, expandGrid } from '../study/grid.js';
import { omissions, studyReport, summaryRows } from '../study/report.js';
import { runGrid, type Source } from '../study/run.js';
import { checkOutputs, readProblem, writeOutput } from './files.js';
import { log, printTable, showStatus } from './terminal.js';

/** The flags of `selfreg study`. The lists are repeatable flags, and every combination of their values is run. */
export interface StudyOptions {
  /** `--algorithm A,B` */
  algorithm?: string[];
  /** `--kernel K`, once for each kernel, since a kernel's name has commas. `default` is the algorithm's own. */
  kernel?: string[];
  /** `--theta A,B` */
  theta?: string[];
  /** `--tau A,B` */
  tau?: string[];
  /** `--step search,theory` */
  step?: string[];
  /** `--output PATH`: the HTML report, `study.html` by default. */
  output?: string;
  /** `--csv PATH`: by default beside the report, ending in `.csv`. */
  csv?: string;
  backend?: BackendName;
  threads?: number;
  tolerance?: number;
  maxIterations?: number;
  /** Seconds for each run. */
  timeLimit?: number;
  relaxIntegers?: boolean;
  quiet?: boolean;
  /** Stops the study, which still writes what it has. */
  signal?: AbortSignal;
}

const BAR_WIDTH = 24;

/** Returns the exit code: 2 if a file could not be read or nothing ran, 1 if interrupted, and otherwise 0. */
export async function runStudy(files: string[], options: StudyOptions = {}): Promise<number> {
  const { output = 'study.html', csv = `${output.replace(/\.html?$/i, '')}.csv` } = options;
  const { backend, threads, tolerance, maxIterations, timeLimit, signal, quiet } = options;
  const { variants, skipped } = expandGrid(readAxes(options));
  if (variants.length === 0) throw new OptionError(`no combination can run. ${skipped[0]}`);
  checkOutputs([output, csv], files);
  for (const reason of skipped) log(`Skipping ${reason}`);

  const solver = new Solver({ backend, threads });
  const bar = quiet ? undefined : progressBar();
  const settings = { tolerance, maxIterations, timeLimit, signal, onProgress: bar?.show };
  const study = await runGrid(solver, sources(files, options), variants, settings).finally(() => {
    bar?.clear();
    solver.close();
  });
  for (const omission of omissions(study)) log(omission);
  // A report of nothing must not replace an earlier one.
  if (!study.runs.some(({ result }) => result)) return signal?.aborted ? 1 : 2;

  const notes = signal?.aborted ? [...skipped, 'The study was interrupted, and later runs are missing.'] : skipped;
  await writeOutput(csv, [studyCsv(study)]);
  await writeOutput(output, [studyReport(study, notes)]);
  printTable(summaryRows(study));
  if (!quiet) log(`Wrote ${output} and ${csv}`);
  if (study.unreadable.length > 0) return 2;
  return signal?.aborted ? 1 : 0;
}

function readAxes({ algorithm, kernel, theta, tau, step }: StudyOptions): Axes {
  const words = (values?: string[]): string[] | undefined =>
    values?.flatMap((value) => value.split(',')).map((word) => word.trim());
  const refuse = (flag: string, expected: string, word: string): never => {
    throw new OptionError(`--${flag} takes ${expected}, not ${JSON.stringify(word)}`);
  };
  const numbers = (flag: string, values?: string[]): number[] | undefined =>
    words(values)?.map((word) => (word && Number.isFinite(+word) ? +word : refuse(flag, 'numbers', word)));
  const choices = <T extends string>(flag: string, allowed: readonly T[], values?: string[]): T[] | undefined =>
    words(values)?.map((word) => allowed.find((name) => name === word) ?? refuse(flag, allowed.join(', '), word));
  return {
    algorithms: choices('algorithm', ALGORITHMS, algorithm),
    kernels: kernel,
    thetas: numbers('theta', theta),
    taus: numbers('tau', tau),
    steps: choices('step', ['search', 'theory'], step),
  };
}

/** Problems go by their file names, or by their paths where two names are the same. */
function sources(files: string[], { relaxIntegers, quiet, signal }: StudyOptions): Source[] {
  const paths = [...new Set(files)];
  return paths.map((path) => ({
    name: paths.some((other) => other !== path && basename(other) === basename(path)) ? path : basename(path),
    load: async () => (await readProblem(path, { relaxIntegers }, { quiet, signal })).problem,
  }));
}

/** One line that is redrawn on a terminal, and a line for each run anywhere else. */
function progressBar(): { show(done: number, total: number, next: string): void; clear(): void } {
  return {
    show(done, total, next): void {
      const bar = '#'.repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, '.');
      (process.stderr.isTTY ? showStatus : log)(`[${bar}] ${done + 1}/${total} ${next}`);
    },
    clear: () => showStatus(),
  };
}
