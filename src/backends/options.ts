export const BACKENDS = ['auto', 'webgpu', 'cpu', 'native', 'wasm', 'mpi'] as const;

export type BackendName = (typeof BACKENDS)[number];

/** Where the arithmetic runs. A reusable `Solver` fixes these once. */
export interface BackendOptions {
  /** Default `auto`. A back end asked for by name never becomes another. */
  backend?: BackendName;
  /** CPU threads, of each rank under `mpi`. The default is one per core. */
  threads?: number;
  /** The path of a BLAS and LAPACK library for `native` and `mpi`. */
  blas?: string;
  /** The caller's own device for `webgpu`. It is never destroyed. */
  device?: GPUDevice;
}
