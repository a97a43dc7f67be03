/** WebGPU in a browser. */
import { BackendError } from '../../errors.js';

export async function requestAdapter(): Promise<GPUAdapter> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) throw new BackendError('this browser has no WebGPU, or the page is not served securely');
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new BackendError('no WebGPU adapter was found');
  return adapter;
}

export const waitFor = <T>(work: Promise<T>): Promise<T> => work;
