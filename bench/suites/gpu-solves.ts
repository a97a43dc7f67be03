import { parseArgs } from 'node:util';
import { Solver } from '../../src/solver/solve.js';
import { answerError } from '../../src/verify/verifier.js';
import { matchesObjective, reference } from '../../test/support/shared.js';
import { adapterOption, eachAdapter, publicProblem } from '../gpu.js';
import { printTable } from '../table.js';

export const description = 'Public problems on WebGPU, against the CPU and the reference [PROBLEM...] [--adapter NAME]';

const ORDINARY = 'control1 control2 theta1 theta2 truss1 truss2 truss3 truss4 truss5 mcp100 mcp124-1 qap5 arch0';
const INFEASIBLE = 'infp1 infd1';
const HARD = 'gpp100 control3 qap6 truss7 hinf9';

export async function run(args: string[]): Promise<void> {
  const options = { adapter: adapterOption('swiftshader', 'llvmpipe') };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const names = positionals.length > 0 ? positionals : [ORDINARY, INFEASIBLE, HARD].join(' ').split(' ');
  const cpu = new Solver({ backend: 'cpu' });
  const rows: (string | number)[][] = [];
  for (const adapter of eachAdapter(values.adapter)) {
    const gpu = new Solver({ backend: 'webgpu' });
    for (const name of names) {
      const problem = await publicProblem(name);
      const [result, peer] = [await gpu.solve(problem), await cpu.solve(problem)];
      const { status, iterations, extendedIterations = 0, seconds } = result;
      const isRight = status !== 'optimal' || matchesObjective(reference(name), result.objective);
      const agrees = status === peer.status && isRight;
      if (!agrees) process.exitCode = 1;
      const error = answerError(result);
      rows.push([
        adapter,
        name,
        status,
        agrees ? 'yes' : 'NO',
        error,
        iterations,
        extendedIterations,
        peer.iterations,
        seconds,
      ]);
      console.error(`${adapter} ${name}: ${status}`);
    }
    gpu.close();
  }
  cpu.close();
  const iterations = ['Iterations', 'Of those in double-double', 'Iterations on the CPU'];
  printTable(['Adapter', 'Problem', 'Status', 'Agrees', 'Error', ...iterations, 'Seconds'], rows);
}
