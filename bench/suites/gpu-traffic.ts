import { parseArgs } from 'node:util';
import { requestDevice } from '../../src/backends/webgpu/index.js';
import { randomDenseSdp } from '../../src/modeling/generators.js';
import { byteBudget, MOST_WAITS, meteredSolve, type Traffic } from '../../test/webgpu/meter.js';
import { adapterOption, eachAdapter, publicProblem } from '../gpu.js';
import { median } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  'Bytes, waits and dispatches per iteration at the WebGPU calls [PROBLEM...] [--adapter NAME]';

export async function run(args: string[]): Promise<void> {
  const options = { adapter: adapterOption('llvmpipe') };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const rows: (string | number)[][] = [];
  for (const adapter of eachAdapter(values.adapter)) {
    const device = await requestDevice();
    for (const name of positionals.length > 0 ? positionals : ['mcp250-1', 'theta3', 'truss8', 'nb', 'dense']) {
      const problem = name === 'dense' ? randomDenseSdp(60, 60, 1) : await publicProblem(name);
      const { result, iterations } = await meteredSolve(problem, device);
      const all = (key: keyof Traffic): number[] => iterations.map((traffic) => traffic[key]);
      const [bytes, waits] = [Math.max(...all('bytes')), Math.max(...all('waits'))];
      const budget = byteBudget(problem);
      if (bytes > budget || waits > MOST_WAITS) process.exitCode = 1;
      const counts = [median(all('bytes')), bytes, budget, median(all('waits')), waits, median(all('dispatches'))];
      rows.push([adapter, name, result.status, ...counts]);
    }
    device.destroy();
  }
  console.log('Medians and maxima over the iterations after the first, which uploads the problem.\n');
  printTable(['Adapter', 'Problem', 'Status', 'Bytes', 'Most', 'Budget', 'Waits', 'Most', 'Dispatches'], rows);
}
