import type { Command } from 'commander';
import { describeDevices } from '../devices/select.js';
import { addCpuFlags, type SolverFlags, solverOptions } from './flags.js';
import { printJson, printTable } from './terminal.js';

export function registerDevices(program: Command): void {
  const command = program
    .command('devices')
    .description('show the GPU adapter, the BLAS, and what auto would choose and why')
    .option('--json', 'print one JSON object on standard output');
  addCpuFlags(command).action(run);
}

async function run(flags: SolverFlags & { json?: boolean }): Promise<void> {
  const devices = await describeDevices(solverOptions(flags));
  if (flags.json) return printJson(devices);
  const { gpu, gpuProblem = 'no adapter', native, nativeProblem = 'no library', wasm, auto } = devices;
  const software = gpu?.software ? ' (a software adapter: it runs on the CPU)' : '';
  printTable([
    ['webgpu', gpu ? gpu.description + software : `not available: ${gpuProblem}`],
    ['native', native ?? `not available: ${nativeProblem}`],
    ['wasm', wasm],
    ['auto', auto],
  ]);
}
