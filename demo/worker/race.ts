import { randomDenseSdp, type Solution, Solver } from 'selfreg';
import { type Settings, type Summary, summarize } from './solve.js';
import { load, type Shape, type Source, shapeOf } from './source.js';

export type Racer = 'wasm' | 'webgpu';
export type RaceProgress = { racer: Racer } & ({ stage: string } | { summary: Summary });

export interface Race {
  shape: Shape;
  runs: Partial<Record<Racer, Summary>>;
  /** Each is max |cpu − gpu| / (1 + max |cpu|). */
  difference?: { objective: number; variables: number };
}

const solvers = new Map<Racer, Solver>();

/** A first tiny solve starts threads, tests the adapter and compiles the common shaders outside the timed runs. */
async function warmUp(racer: Racer): Promise<Solver> {
  const solver = new Solver({ backend: racer });
  await solver.solve(randomDenseSdp(4, 4, 1), { maxIterations: 2 });
  solvers.set(racer, solver);
  return solver;
}

function distance(a: ArrayLike<number>[], b: ArrayLike<number>[]): number {
  let [difference, size] = [0, 0];
  a.forEach((block, k) => {
    for (let i = 0; i < block.length; i++) {
      difference = Math.max(difference, Math.abs(block[i] - b[k][i]));
      size = Math.max(size, Math.abs(block[i]));
    }
  });
  return difference / (1 + size);
}

const valuesOf = ({ variables }: Solution): Float64Array[] => variables.map(({ value }) => value);

/** Solves one problem on each racer, one after the other so that they never compete for the machine. */
export async function race(
  { source, settings, racers }: { source: Source; settings: Omit<Settings, 'backend'>; racers: Racer[] },
  report: (progress: RaceProgress) => void,
): Promise<Race> {
  const { problem } = await load(source);
  const outcome: Race = { shape: shapeOf(problem), runs: {} };
  const results = [];
  for (const racer of racers) {
    report({ racer, stage: solvers.has(racer) ? 'starting' : 'warming up' });
    const solver = solvers.get(racer) ?? (await warmUp(racer));
    const result = await solver.solve(problem, {
      ...settings,
      onIteration: ({ iteration }) => report({ racer, stage: `iteration ${iteration}` }),
    });
    results.push(result);
    outcome.runs[racer] = summarize(result);
    report({ racer, summary: summarize(result) });
  }
  const [cpu, gpu] = results;
  if (gpu) {
    outcome.difference = {
      objective: distance([[cpu.objective]], [[gpu.objective]]),
      variables: distance(valuesOf(cpu.solution), valuesOf(gpu.solution)),
    };
  }
  return outcome;
}
