/** Opens the back ends. Each is loaded only when it is wanted. */
import { namedBlas } from '#platform/blas';
import { recall, remember } from '#platform/memo';
import type { DenseKernels } from '../algebra/dense-kernels.js';
import type { Backend } from '../backends/backend.js';
import type { BackendOptions } from '../backends/options.js';
import type { AdapterSummary } from '../backends/webgpu/index.js';
import { BackendError } from '../errors.js';

export type GpuBackend = Backend & { checkMemory(bytes: number): void };

export const openNative = async (options: BackendOptions): Promise<DenseKernels> =>
  (await import('../algebra/native/native-kernels.js')).openNative(options);
export const openWasm = async (options: BackendOptions): Promise<DenseKernels> =>
  (await import('../algebra/wasm/wasm-kernels.js')).openWasm(options);
const webGpu = () => import('../backends/webgpu/index.js');

export const findAdapter = async (): Promise<AdapterSummary> => (await webGpu()).findAdapter();

/** The CPU kernels of a solve. A GPU solve has them too, for presolve and verification. */
export async function openCpu(
  options: BackendOptions,
  onMissingBlas?: (reason: string) => void,
): Promise<DenseKernels> {
  if (options.backend === 'wasm') return openWasm(options);
  try {
    return await openNative(options);
  } catch (error) {
    if (!(error instanceof BackendError) || options.backend === 'native' || namedBlas(options.blas)) throw error;
    onMissingBlas?.(error.message);
    return openWasm(options);
  }
}

/** A smaller file is read before a GPU could open. */
const LARGE_FILE = 2 ** 22;
const HABIT = ['selfreg-habits-1', 'auto takes the GPU'] as const;

export const noteThatAutoTookGpu = (): Promise<void> => remember(...HABIT, true);

/** Opened ahead of the solve that will take it. */
let early: Promise<GpuBackend | undefined> | undefined;

/**
 * Opens the GPU in the background while a file of this size is read, and for a large file compiles the usual kernels.
 * `auto` does so only on a machine where it has taken the GPU before. A failure is left for the solve to find again.
 */
export function openGpuEarly({ backend = 'auto' }: BackendOptions, fileBytes: number): void {
  const isLarge = fileBytes >= LARGE_FILE;
  const open = async (): Promise<GpuBackend | undefined> => {
    const isLikely = backend === 'webgpu' || (backend === 'auto' && isLarge && (await recall(...HABIT)));
    return isLikely ? (await webGpu()).openWebGpu({ rehearse: isLarge }) : undefined;
  };
  early = open().catch(() => undefined);
}

export const openFreshGpu = async (device?: GPUDevice): Promise<GpuBackend> => (await webGpu()).openWebGpu({ device });

export async function openGpu({ device }: BackendOptions): Promise<GpuBackend> {
  const opened = device ? undefined : early;
  early = undefined;
  return (await opened) ?? openFreshGpu(device);
}
