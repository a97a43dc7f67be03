import type { Command } from 'commander';
import type { Speed } from '../cost/backend.js';
import { measureDevices } from '../devices/select.js';
import { addCpuFlags, type SolverFlags, solverOptions } from './flags.js';
import { print, printJson, printTable } from './terminal.js';

export function registerDevices(program: Command): void {
  const command = program
    .command('devices')
    .description('show the GPU adapter, the BLAS, their speeds, and what auto would choose and why')
    .option('--measure', 'measure the speeds again, in place of the remembered ones')
    .option('--json', 'print one JSON object on standard output');
  addCpuFlags(command).action(run);
}

const figure = (value: number): string => `${Number(value.toPrecision(2))}`;

const speedRow = (name: string, { flops, operation, wait }: Speed): string[] => [
  name,
  ...[flops / 1e9, operation * 1e6, wait * 1e3].map(figure),
];

async function run(flags: SolverFlags & { json?: boolean; measure?: boolean }): Promise<void> {
  const devices = await measureDevices(solverOptions(flags), flags.measure === true);
  if (flags.json) return printJson(devices);
  const { gpu, gpuProblem, native, nativeProblem, wasm, auto, speeds } = devices;
  const software = gpu?.software ? ' (a software adapter: it runs on the CPU)' : '';
  printTable([
    ['webgpu', gpu ? gpu.description + software : `not available: ${gpuProblem}`],
    ['native', native ?? `not available: ${nativeProblem}`],
    ['wasm', wasm],
    ['auto', auto],
  ]);
  if (!speeds) return;
  print();
  printTable([
    ['measured', 'double product (GFLOP/s)', 'operation (µs)', 'wait (ms)'],
    speedRow(gpu?.software ? 'webgpu (software)' : 'webgpu', speeds.gpu),
    speedRow(native ? 'native' : 'wasm', speeds.cpu),
  ]);
}
