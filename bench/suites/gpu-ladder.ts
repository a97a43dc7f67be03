import { parseArgs } from 'node:util';
import { Solver } from '../../src/solver/solve.js';
import { adapterOption, eachAdapter, publicProblem } from '../gpu.js';
import { printTable } from '../table.js';

export const description = 'The precision ladder against fixed full precision on WebGPU [PROBLEM...] [--adapter NAME]';

export async function run(args: string[]): Promise<void> {
  const options = { adapter: adapterOption('llvmpipe') };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const rows: (string | number)[][] = [];
  for (const adapter of eachAdapter(values.adapter)) {
    const solver = new Solver({ backend: 'webgpu' });
    for (const name of positionals.length > 0 ? positionals : ['theta3', 'theta4']) {
      const problem = await publicProblem(name);
      // Compiling and tuning are paid before either is timed.
      for (const precision of ['ladder', 'full'] as const) await solver.solve(problem, { precision, maxIterations: 1 });
      const bits: number[] = [];
      const ladder = await solver.solve(problem, { onIteration: (iteration) => bits.push(iteration.bits) });
      const full = await solver.solve(problem, { precision: 'full' });
      const statuses = `${ladder.status}, ${full.status}`;
      rows.push([adapter, name, statuses, bits.join(' '), ladder.seconds, full.seconds, full.seconds / ladder.seconds]);
    }
    solver.close();
  }
  printTable(['Adapter', 'Problem', 'Statuses', 'Bits by iteration', 'Ladder (s)', 'Full (s)', 'Gain'], rows);
}
