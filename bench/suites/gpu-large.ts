import { parseArgs } from 'node:util';
import { requestAdapter } from '#platform/gpu';
import { randomGraph } from '../../src/modeling/generators.js';
import { thetaProblem } from '../../src/modeling/index.js';
import { solve } from '../../src/solver/solve.js';
import { Meter } from '../../test/webgpu/meter.js';
import { adapterOption, eachAdapter } from '../gpu.js';
import { count } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  "A Schur complement beyond WebGPU's default buffers [--constraints M] [--iterations N] [--adapter NAME]";

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      constraints: { type: 'string', default: '9000' },
      iterations: { type: 'string', default: '1' },
      adapter: adapterOption('llvmpipe'),
    },
  });
  const [m, maxIterations] = [count(values.constraints), count(values.iterations)];
  const { vertices, edges } = randomGraph(Math.ceil(3 * Math.sqrt(m)), 0.3, 1);
  const problem = thetaProblem({ vertices, edges: edges.slice(0, m - 1) });
  const rows: (string | number)[][] = [];
  for (const adapter of eachAdapter(values.adapter)) {
    const device = await (await requestAdapter()).requestDevice();
    const meter = new Meter(device);
    const steps: { mu: number; bits: number; step: number; held: number }[] = [];
    const result = await solve(problem, {
      backend: 'webgpu',
      device: meter.device,
      maxIterations,
      onIteration: ({ mu, bits, primalStep, dualStep }) =>
        steps.push({ mu, bits, step: Math.min(primalStep, dualStep), held: meter.allocated }),
    });
    const limit = device.limits.maxBufferSize;
    device.destroy();
    const last = steps.at(-1);
    if (!last || !(last.step > 0)) throw new Error(`no step was taken on ${adapter}: ${result.status}`);
    const sizes = [8 * m ** 2, limit, last.held].map((bytes) => Math.round(bytes / 2 ** 20));
    rows.push([adapter, m, ...sizes, steps.length, last.bits, last.step, last.mu, result.seconds]);
  }
  const sizes = ['Square of doubles (MiB)', 'Buffer limit (MiB)', 'Held (MiB)'];
  printTable(['Adapter', 'm', ...sizes, 'Iterations', 'Bits', 'Step', 'μ', 'Seconds'], rows);
}
