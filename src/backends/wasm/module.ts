import type { Passes } from '../cpu/passes.js';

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
    const fused = decode(relaxedSimd);
    const relaxed = WebAssembly.validate(fused);
    return { module: await WebAssembly.compile(relaxed ? fused : decode(simd)), relaxed };
  });
  return compiled;
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
