import { fromBase64 } from '#platform/base64';
import type { Passes } from '../passes.js';

/** The entries of kernels/index.ts. Flags are booleans or 0 and 1, and arrays are their addresses. */
export type Exports = Record<
  | 'scratchBytes'
  | 'lead'
  | 'product'
  | 'triangular'
  | 'potrf'
  | 'trtri'
  | 'lauum'
  | 'syevWorkspace'
  | 'syev'
  | 'gemv'
  | 'symv'
  | 'triangularVector'
  | 'axpy'
  | 'dot'
  | 'registerLoop'
  | 'describeEntries'
  | 'cutLines'
  | 'scanEntries'
  | keyof Passes,
  (...values: (number | boolean)[]) => number
>;

export interface KernelModule {
  module: WebAssembly.Module;
  /** Whether it uses the fused multiply-add of relaxed SIMD. */
  relaxed: boolean;
}

let compiled: Promise<KernelModule> | undefined;

/** The better of the two embedded builds that this engine accepts, compiled once. */
export function kernelModule(): Promise<KernelModule> {
  compiled ??= import('../../generated/kernels.js').then(async ({ simd, relaxedSimd }) => {
    const fused = fromBase64(relaxedSimd);
    const relaxed = WebAssembly.validate(fused);
    return { module: await WebAssembly.compile(relaxed ? fused : fromBase64(simd)), relaxed };
  });
  return compiled;
}
