import { BackendError } from '../../errors.js';
import type { Library } from '../library.js';

export const namedBlas = (file?: string): string | undefined => file;

export function loadBlas(_file?: string): Library {
  throw new BackendError('a browser cannot load a native BLAS library; use the wasm back end');
}

export function blasThreads(_sharers?: number): number {
  return 1;
}
