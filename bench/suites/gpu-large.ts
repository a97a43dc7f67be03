import { parseArgs } from 'node:util';
import { requestAdapter } from '#platform/gpu';
import { randomGraph } from '../../src/modeling/generators.js';
import { thetaProblem } from '../../src/modeling/index.js';
import { solve } from '../../src/solver/solve.js';
import { matchesObjective, reference } from '../../test/support/shared.js';
import { Meter } from '../../test/webgpu/meter.js';
import { adapterOption, eachAdapter, publicProblem } from '../gpu.js';
import { count } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  "An iteration beyond WebGPU's default buffers, or PROBLEM... in tiny ones [--constraints M] [--adapter NAME]";

const TINY_BUFFER = 2 ** 18;

export async function run(args: string[]): Promise<void> {
  const options = { constraints: { type: 'string', default: '9000' }, adapter: adapterOption('llvmpipe') } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  for (const adapter of eachAdapter(values.adapter)) {
    const device = await (await requestAdapter()).requestDevice();
    console.log(`On ${adapter}:\n`);
    if (positionals.length > 0) await solveInTinyBuffers(device, positionals);
    else await iterateOnce(device, count(values.constraints));
    device.destroy();
  }
}

async function iterateOnce(device: GPUDevice, m: number): Promise<void> {
  const { vertices, edges } = randomGraph(Math.ceil(3 * Math.sqrt(m)), 0.3, 1);
  const meter = new Meter(device);
  const rows: number[][] = [];
  const { status } = await solve(thetaProblem({ vertices, edges: edges.slice(0, m - 1) }), {
    backend: 'webgpu',
    device: meter.device,
    maxIterations: 1,
    onIteration: ({ bits, primalStep, dualStep, seconds }) => {
      const sizes = [8 * m ** 2, device.limits.maxBufferSize, meter.allocated].map((bytes) => bytes / 2 ** 20);
      if (Math.min(primalStep, dualStep) > 0) rows.push([m, ...sizes, bits, primalStep, dualStep, seconds]);
    },
  });
  if (rows.length === 0) throw new Error(`no step was taken: ${status}`);
  const sizes = ['Square of doubles (MiB)', 'Buffer limit (MiB)', 'Held (MiB)'];
  printTable(['m', ...sizes, 'Bits', 'Primal step', 'Dual step', 'Seconds'], rows);
}

async function solveInTinyBuffers(real: GPUDevice, names: readonly string[]): Promise<void> {
  const { device } = new Meter(real, { maxBufferSize: TINY_BUFFER, maxStorageBufferBindingSize: TINY_BUFFER });
  const rows: (string | number)[][] = [];
  for (const name of names) {
    for (const precision of ['ladder', 'full'] as const) {
      const bits: number[] = [];
      const { status, objective, seconds } = await solve(await publicProblem(name), {
        backend: 'webgpu',
        device,
        precision,
        onIteration: (iteration) => bits.push(iteration.bits),
      });
      if (status !== 'optimal' || !matchesObjective(reference(name), objective)) {
        throw new Error(`${name} with ${precision} precision ended ${status} at ${objective}`);
      }
      rows.push([name, precision, status, bits.join(' '), seconds]);
    }
  }
  printTable(['Problem', 'Precision', 'Status', 'Bits by iteration', 'Seconds'], rows);
}
