import type { Kernel } from '../proximity/kernel.js';

export const ALGORITHMS = [
  'dynamic',
  'large-update',
  'small-update',
  'adaptive',
  'predictor-corrector',
  'infeasible',
] as const;

export type AlgorithmName = (typeof ALGORITHMS)[number];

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
