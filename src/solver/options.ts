import type { MethodOptions } from '../algorithms/options.js';
import type { BackendOptions } from '../backends/options.js';
import type { Solution } from '../problem/problem.js';
import type { Checkpoint } from '../results/checkpoint.js';
import type { Iteration } from '../results/result.js';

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
