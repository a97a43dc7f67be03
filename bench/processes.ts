/** Whole runs of the command, alone or as MPI ranks, with their time and peak memory. */
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { serialize } from '../src/formats/write.js';
import { randomGraph } from '../src/modeling/generators.js';
import { thetaProblem } from '../src/modeling/theta.js';
import type { Problem } from '../src/problem/problem.js';
import type { Result } from '../src/results/result.js';
import { CLI, launch, scratch } from '../test/support/command.js';
import { mpirunFlags } from '../test/support/mpi.js';

export interface Measured {
  readonly result: Omit<Result, 'solution'>;
  readonly log: string;
  readonly seconds: number;
  /** Bytes, for each process. */
  readonly peaks: number[];
}

export async function problemFile(problem: Problem, format: 'sdpa' | 'cbf' = 'sdpa'): Promise<string> {
  const file = join(scratch(), format === 'sdpa' ? 'problem.dat-s' : 'problem.cbf');
  await writeFile(file, serialize(problem, format));
  return file;
}

/** A theta problem with at least this many constraints. By default its graph has 40% of all edges. */
export function thetaWith(constraints: number, order = Math.ceil(Math.sqrt(5 * constraints))): Problem {
  for (let seed = 1; ; seed++) {
    const graph = randomGraph(order, (2 * constraints) / (order * (order - 1)), seed);
    if (graph.edges.length >= constraints) return thetaProblem(graph);
  }
}

/** Runs `selfreg solve` under GNU time, on so many ranks if any are given. */
export async function measure(args: string[], { ranks = 0, cli = CLI } = {}): Promise<Measured> {
  const peaksFile = join(scratch(), 'peaks');
  const timed = ['/usr/bin/time', '--quiet', '--format=%M', '--append', `--output=${peaksFile}`, process.execPath, cli];
  // A rank that stops short exits with 1, and mpirun would then end the others before their figures are written.
  const launcher = ranks > 0 ? ['mpirun', ...mpirunFlags(ranks), 'sh', '-c', '"$@"; [ $? -le 1 ]', 'sh'] : [];
  const [program, ...rest] = [...launcher, ...timed];
  const start = performance.now();
  const { stdout, stderr } = await launch(program, [...rest, 'solve', ...args, '--json'], { timeout: 3_600_000 });
  const seconds = (performance.now() - start) / 1000;
  if (!stdout.startsWith('{')) throw new Error(`selfreg solve ${args.join(' ')} gave no result:\n${stderr}`);
  const peaks = readFileSync(peaksFile, 'utf8').trim().split('\n');
  return {
    result: JSON.parse(stdout),
    log: stderr,
    seconds,
    peaks: peaks.map((kibibytes) => 1024 * Number(kibibytes)),
  };
}

/** Prints a figure beside its goal. A miss sets the exit code. */
export function judge(name: string, value: number, bound: 'at most' | 'at least', goal: number): void {
  const met = bound === 'at most' ? value <= goal : value >= goal;
  console.log(`${name}: ${value.toFixed(2)}, to be ${bound} ${goal}${met ? '' : ': MISSED'}.\n`);
  if (!met) process.exitCode = 1;
}
