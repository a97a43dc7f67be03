import { availableParallelism } from 'node:os';
import { BackendError } from '../../errors.js';
import type { Library } from '../library.js';
import { libraryLoader } from './shared-library.js';

/** Optimized libraries only: plain `libblas` may be the reference code, which is slower than WebAssembly. */
const CANDIDATES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['/System/Library/Frameworks/Accelerate.framework/Accelerate', 'libopenblas.dylib'],
  win32: ['libopenblas.dll', 'openblas.dll', 'mkl_rt.3.dll', 'mkl_rt.2.dll', 'mkl_rt.dll'],
};
/** On Fedora the plain OpenBLAS is serial, and those with pthreads and OpenMP end in p and o. */
const UNIX_CANDIDATES = [
  'libopenblasp.so.0',
  'libopenblaso.so.0',
  'libopenblas.so.0',
  'libopenblas.so',
  'libmkl_rt.so.3',
  'libmkl_rt.so.2',
  'libmkl_rt.so',
];

/** The library that the user chose, in the option or else in the environment. */
export const namedBlas = (file?: string): string | undefined => file || process.env.SELFREG_BLAS;

/** Loads the named library, else the first optimized one on the system. */
export function loadBlas(file?: string): Library {
  const load = libraryLoader();
  const named = namedBlas(file);
  for (const candidate of named ? [named] : (CANDIDATES[process.platform] ?? UNIX_CANDIDATES)) {
    try {
      return load(candidate);
    } catch (error) {
      if (named) throw new BackendError(`cannot load the BLAS library ${named}: ${(error as Error).message}`);
    }
  }
  throw new BackendError(
    'found no OpenBLAS, Accelerate or MKL; install one (Debian: libopenblas0-pthread, Fedora: openblas-threads) or name it in SELFREG_BLAS',
  );
}

/** One per core, where this many processes share the cores, unless the usual variables ask for fewer. */
export function blasThreads(sharers = 1): number {
  const { OPENBLAS_NUM_THREADS, MKL_NUM_THREADS, OMP_NUM_THREADS } = process.env;
  const asked = Number.parseInt(OPENBLAS_NUM_THREADS || MKL_NUM_THREADS || OMP_NUM_THREADS || '', 10);
  return Math.min(asked > 0 ? asked : Infinity, Math.max(1, Math.floor(availableParallelism() / sharers)));
}
