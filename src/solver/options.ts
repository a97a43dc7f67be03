import type { Solution } from '../problem/problem.js';
import type { Kernel } from '../proximity/kernel.js';
import type { Checkpoint, Iteration } from './result.js';

export const BACKENDS = ['auto', 'webgpu', 'cpu', 'native', 'wasm'] as const;
export const ALGORITHMS = [
  'dynamic',
  'large-update',
  'small-update',
  'adaptive',
  'predictor-corrector',
  'infeasible',
] as const;

export type BackendName = (typeof BACKENDS)[number];
export type AlgorithmName = (typeof ALGORITHMS)[number];

/** Where the arithmetic runs. A reusable `Solver` fixes these once. */
export interface BackendOptions {
  /** Default `auto`. A back end asked for by name never becomes another. */
  backend?: BackendName;
  /** CPU threads. The default is one per core. */
  threads?: number;
  /** The path of a BLAS and LAPACK library for `native`. */
  blas?: string;
  /** The caller's own device for `webgpu`. It is never destroyed. */
  device?: GPUDevice;
}

/** Which method runs, with the paper's parameters. */
export interface MethodOptions {
  /** Default `dynamic`. */
  algorithm?: AlgorithmName;
  /** A name such as `gamma:1,3`, or the caller's own kernel. */
  kernel?: string | Kernel;
  theta?: number;
  tau?: number;
  step?: 'search' | 'theory';
}

export interface RunOptions extends MethodOptions {
  /** The bound on all six DIMACS errors. Default 1e-7. */
  tolerance?: number;
  maxIterations?: number;
  /** Seconds. */
  timeLimit?: number;
  /** The scaling of semidefinite blocks under `dynamic`. Default `auto`, by estimated cost. */
  scaling?: 'auto' | 'nt' | 'hkm';
  /** `ladder`, the default, factors at low precision while refinement makes up for it. */
  precision?: 'ladder' | 'full';
  /** Default true. */
  presolve?: boolean;
  /** An interior point to start from. The paper's feasible methods need it to be feasible too. */
  start?: Solution;
  resume?: Checkpoint;
  /** Ends the solve with status `aborted` and the best point so far. */
  signal?: AbortSignal;
  onIteration?: (iteration: Iteration) => void;
  /** One-line notes: the back end and why, presolve, changes of precision or strategy. */
  onMessage?: (message: string) => void;
  /** Called after the first iteration, then every `checkpointInterval` seconds (default 10), and when a run is cut short. */
  onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  checkpointInterval?: number;
}

export type SolveOptions = BackendOptions & RunOptions;
