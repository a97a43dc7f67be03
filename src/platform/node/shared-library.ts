import { createRequire } from 'node:module';
import { BackendError } from '../../errors.js';
import type { CType, ForeignFunction, Library } from '../library.js';

/** The part of koffi in use, spelled out because the package is optional. */
interface Koffi {
  load(file: string, options: Linking): { func(symbol: string, result: CType, parameters: CType[]): ForeignFunction };
  address(array: ArrayBufferView): bigint;
}

interface Linking {
  /** Libraries that are loaded later see its symbols. */
  global?: boolean;
}

/** MADV_HUGEPAGE, MADV_NOHUGEPAGE and MADV_DONTNEED. */
const LINUX_ADVICE = { huge: 14, small: 15, unused: 4 };

/** An idle thread of OpenBLAS spins for 2¹⁸ cycles. Its own default takes a core from the compiler and the passes. */
const SPIN = '18';

/** Libraries stay loaded for good: unloading one under its own threads would crash. */
const loaded = new Map<string, Library>();

/** Throws a `BackendError` without koffi. The loader throws the system's own error for a file that does not load. */
export function libraryLoader(linking: Linking = {}): (file: string) => Library {
  const koffi = requireKoffi();
  return (file) => {
    const library = loaded.get(file) ?? load(koffi, file, linking);
    loaded.set(file, library);
    return library;
  };
}

function requireKoffi(): Koffi {
  try {
    return createRequire(import.meta.url)('koffi');
  } catch (error) {
    const [reason] = (error as Error).message.split('\n');
    throw new BackendError(`the optional package koffi, which calls BLAS, did not load: ${reason}`);
  }
}

function load(koffi: Koffi, file: string, linking: Linking): Library {
  // OpenBLAS starts its threads as it loads, and they spin. Told to use one, it starts the others when asked to.
  const settings = { OPENBLAS_NUM_THREADS: '1', OPENBLAS_THREAD_TIMEOUT: process.env.OPENBLAS_THREAD_TIMEOUT ?? SPIN };
  const handle = withVariables(settings, () => koffi.load(file, linking));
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
}

function withVariables<T>(settings: Record<string, string>, work: () => T): T {
  const before = Object.keys(settings).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, settings);
  try {
    return work();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}
