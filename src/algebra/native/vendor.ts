import type { Library } from '../../platform/library.js';

/** What differs between makes of BLAS. */
export interface Vendor {
  readonly name: string;
  /** Built without threads, so that it uses one whatever it is told. */
  readonly serial?: boolean;
  /** Sets the threads of the calls that follow. Cheap when the number is unchanged. */
  useThreads(count: number): void;
}

/** The thread count belongs to the library, so all its users share one record of it. */
const vendors = new WeakMap<Library, Vendor>();

export function vendorOf(library: Library): Vendor {
  const known = vendors.get(library);
  if (known) return known;
  const { name, serial, useThreads } = identify(library);
  let current = 0;
  const vendor = {
    name,
    serial,
    useThreads(count: number): void {
      if (count !== current) useThreads(count);
      current = count;
    },
  };
  vendors.set(library, vendor);
  return vendor;
}

function identify(library: Library): Vendor {
  const openBlas = library.bind('openblas_set_num_threads', 'void', ['int']);
  if (openBlas) {
    const version = /^OpenBLAS \S+/.exec(String(library.bind('openblas_get_config', 'str', [])?.()));
    const core = library.bind('openblas_get_corename', 'str', [])?.();
    const serial = library.bind('openblas_get_parallel', 'int', [])?.() === 0;
    return { name: `${version?.[0] ?? 'OpenBLAS'}${core ? ` (${core})` : ''}`, serial, useThreads: openBlas };
  }
  const mkl = library.bind('MKL_Set_Num_Threads', 'void', ['int']);
  if (mkl) return { name: 'MKL', useThreads: mkl };
  // Accelerate, from macOS 15 on, offers one thread (1) or its own choice (0).
  const accelerate = library.bind('BLASSetThreading', 'int', ['int']);
  return {
    name: library.file.endsWith('/Accelerate') ? 'Accelerate' : library.file,
    useThreads: (count) => accelerate?.(count === 1 ? 1 : 0),
  };
}
