/** Whether `auto` takes the GPU, and the same told to people. */
import { namedBlas } from '#platform/blas';
import type { DenseKernels } from '../algebra/dense-kernels.js';
import type { Backend } from '../backends/backend.js';
import type { BackendOptions } from '../backends/options.js';
import { iterationSeconds, type Speed } from '../cost/backend.js';
import type { Work } from '../cost/work.js';
import { BackendError } from '../errors.js';
import { findAdapter, noteThatAutoTookGpu, openNative, openWasm } from './open.js';
import { cpuSpeed, gpuSpeed } from './speed.js';

/** Why `auto` passes over this machine's adapter for this work, if it does. */
export async function objectionToGpu(work: Work, cpu: Backend, options: BackendOptions): Promise<string | undefined> {
  const [adapter] = await attempt(findAdapter());
  if (!adapter) return 'there is no GPU adapter';
  const { description, software } = adapter;
  if (software) return `the only adapter is a software one (${description})`;
  const onGpu = iterationSeconds(work, await gpuSpeed(description), false);
  const ratio = onGpu / iterationSeconds(work, await cpuSpeed(cpu.description, options), true);
  if (ratio >= 1) return `by their measured speeds, the GPU would take ${ratio.toFixed(1)} times as long as the CPU`;
  await noteThatAutoTookGpu();
  return undefined;
}

export interface Devices {
  gpu?: { description: string; software: boolean };
  gpuProblem?: string;
  native?: string;
  nativeProblem?: string;
  wasm: string;
  /** What `auto` would choose, and why. */
  auto: string;
}

/** What it gives, or else the message of its `BackendError`. */
async function attempt<T>(work: Promise<T>): Promise<[T] | [undefined, string]> {
  try {
    return [await work];
  } catch (error) {
    if (error instanceof BackendError) return [undefined, error.message];
    throw error;
  }
}

function describe(kernels: DenseKernels): string {
  kernels.close();
  return kernels.description;
}

export async function describeDevices(options: BackendOptions = {}): Promise<Devices> {
  const wasm = describe(await openWasm(options));
  const [native, nativeProblem] = await attempt(openNative(options).then(describe));
  const [gpu, gpuProblem] = await attempt(findAdapter());
  const cpu = native ? 'native' : 'wasm';
  let auto = `webgpu for large dense problems if it measures faster, and ${cpu} for the rest`;
  if (!gpu) auto = `${cpu}, because there is no GPU adapter`;
  else if (gpu.software) auto = `${cpu}, because the only adapter is a software one`;
  if (!native && namedBlas(options.blas)) auto = 'nothing, because the BLAS library that was named cannot be used';
  return { wasm, ...(native ? { native } : { nativeProblem }), ...(gpu ? { gpu } : { gpuProblem }), auto };
}

export interface MeasuredDevices extends Devices {
  speeds?: { gpu: Speed; cpu: Speed };
}

/** Adds the speeds that `auto` compares, where there is an adapter. One that fails on the way counts as none. */
export async function measureDevices(options: BackendOptions, anew: boolean): Promise<MeasuredDevices> {
  const devices = await describeDevices(options);
  const { gpu, ...others } = devices;
  const { native, wasm } = devices;
  if (!gpu) return devices;
  const [speed, problem] = await attempt(gpuSpeed(gpu.description, anew));
  if (!speed) {
    const auto = `${native ? 'native' : 'wasm'}, because the GPU cannot be used`;
    return { ...others, gpuProblem: `${gpu.description}: ${problem}`, auto };
  }
  const cpu = await cpuSpeed(native ?? wasm, { ...options, backend: native ? 'native' : 'wasm' }, anew);
  return { ...devices, speeds: { gpu: speed, cpu } };
}
