import type { Library } from '../../backends/native/library.js';
import { BackendError } from '../../errors.js';

export function loadBlas(_file?: string): Library {
  throw new BackendError('a browser cannot load a native BLAS library; use the wasm back end');
}

export function blasThreads(): number {
  return 1;
}
