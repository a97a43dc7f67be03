import type { DenseKernels } from '../algebra/dense-kernels.js';
import type { Backend } from '../backends/backend.js';
import type { BackendOptions } from '../backends/options.js';
import { BackendError } from '../errors.js';

export type GpuBackend = Backend & { checkMemory(bytes: number): void };

const openNative = async (options: BackendOptions): Promise<DenseKernels> =>
  (await import('../algebra/native/native-kernels.js')).openNative(options);
const openWasm = async (options: BackendOptions): Promise<DenseKernels> =>
  (await import('../algebra/wasm/wasm-kernels.js')).openWasm(options);
const webGpu = () => import('../backends/webgpu/index.js');

/** The CPU kernels of a solve. A GPU solve has them too, for presolve and verification. */
export async function openCpu(
  options: BackendOptions,
  onMissingBlas?: (reason: string) => void,
): Promise<DenseKernels> {
  if (options.backend === 'wasm') return openWasm(options);
  try {
    return await openNative(options);
  } catch (error) {
    if (!(error instanceof BackendError) || options.backend === 'native' || options.blas !== undefined) throw error;
    onMissingBlas?.(error.message);
    return openWasm(options);
  }
}

export async function openGpu({ device }: BackendOptions): Promise<GpuBackend> {
  return (await webGpu()).openWebGpu({ device });
}

/** Why `auto` passes over this machine's adapter, if it does. */
export async function objectionToGpu(): Promise<string | undefined> {
  const adapter = await (await webGpu()).findAdapter();
  if (!adapter) return 'there is no GPU adapter';
  return adapter.software ? `the only adapter is a software one (${adapter.description})` : undefined;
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

export async function describeDevices(options: BackendOptions = {}): Promise<Devices> {
  const describe = (kernels: DenseKernels): string => {
    kernels.close();
    return kernels.description;
  };
  const devices: Devices = { wasm: describe(await openWasm(options)), auto: '' };
  try {
    devices.native = describe(await openNative(options));
  } catch (error) {
    if (!(error instanceof BackendError)) throw error;
    devices.nativeProblem = error.message;
  }
  const gpu = await (await webGpu()).findAdapter();
  const cpu = devices.native ? 'native' : 'wasm';
  if (!gpu)
    return { ...devices, gpuProblem: 'no WebGPU adapter was found', auto: `${cpu}, because there is no GPU adapter` };
  const auto = gpu.software
    ? `${cpu}, because the only adapter is a software one`
    : `webgpu for large dense problems, and ${cpu} for small or sparse ones`;
  return { ...devices, gpu, auto };
}
