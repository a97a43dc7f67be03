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

/** Workers have no storage, and a page may be denied it. Then choices last as long as this module. */
const choices = new Map<string, string>();

export function recall(format: string, adapter: string): string | undefined {
  const key = `${format} ${adapter}`;
  try {
    return choices.get(key) ?? localStorage.getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(format: string, adapter: string, choice: string): void {
  const key = `${format} ${adapter}`;
  choices.set(key, choice);
  try {
    localStorage.setItem(key, choice);
  } catch {
    // The next visit will time the variants again.
  }
}
