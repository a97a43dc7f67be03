import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { BackendError } from '../../errors.js';
import type { CType, ForeignFunction, Library } from '../library.js';

/** The part of koffi in use, spelled out because the package is optional. */
interface Koffi {
  load(file: string): { func(symbol: string, result: CType, parameters: CType[]): ForeignFunction };
  address(array: ArrayBufferView): bigint;
}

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

/** MADV_HUGEPAGE and MADV_DONTNEED. */
const LINUX_ADVICE = { huge: 14, unused: 4 };

/** Libraries stay loaded for good: unloading one under its own threads would crash. */
const loaded = new Map<string, Library>();

/** The library that the user chose, in the option or else in the environment. */
export const namedBlas = (file?: string): string | undefined => file || process.env.SELFREG_BLAS;

/** Loads the named library, else the first optimized one on the system. */
export function loadBlas(file?: string): Library {
  const koffi = requireKoffi();
  const named = namedBlas(file);
  for (const candidate of named ? [named] : (CANDIDATES[process.platform] ?? UNIX_CANDIDATES)) {
    try {
      const library = loaded.get(candidate) ?? load(koffi, candidate);
      loaded.set(candidate, library);
      return library;
    } catch (error) {
      if (named) throw new BackendError(`cannot load the BLAS library ${named}: ${(error as Error).message}`);
    }
  }
  throw new BackendError(
    'found no OpenBLAS, Accelerate or MKL; install one (Debian: libopenblas0-pthread, Fedora: openblas-threads) or name it in SELFREG_BLAS',
  );
}

/** One per core, unless the usual variables ask for fewer. */
export function blasThreads(): number {
  const { OPENBLAS_NUM_THREADS, MKL_NUM_THREADS, OMP_NUM_THREADS } = process.env;
  const asked = Number.parseInt(OPENBLAS_NUM_THREADS || MKL_NUM_THREADS || OMP_NUM_THREADS || '', 10);
  return Math.min(asked > 0 ? asked : Infinity, availableParallelism());
}

function requireKoffi(): Koffi {
  try {
    return createRequire(import.meta.url)('koffi');
  } catch (error) {
    const [reason] = (error as Error).message.split('\n');
    throw new BackendError(`the optional package koffi, which calls BLAS, did not load: ${reason}`);
  }
}

function load(koffi: Koffi, file: string): Library {
  // OpenBLAS starts its threads as it loads, and they spin. Told to use one, it starts the others when asked to.
  const setting = process.env.OPENBLAS_NUM_THREADS;
  process.env.OPENBLAS_NUM_THREADS = '1';
  try {
    const handle = koffi.load(file);
    const bind: Library['bind'] = (symbol, result, parameters) => {
      try {
        return handle.func(symbol, result, parameters);
      } catch {
        return undefined;
      }
    };
    const madvise = process.platform === 'linux' ? bind('madvise', 'int', ['void *', 'size_t', 'int']) : undefined;
    return {
      file,
      bind,
      address: (array) => koffi.address(array),
      advise: (array, bytes, advice) => void madvise?.(array, bytes, LINUX_ADVICE[advice]),
    };
  } finally {
    if (setting === undefined) delete process.env.OPENBLAS_NUM_THREADS;
    else process.env.OPENBLAS_NUM_THREADS = setting;
  }
}
