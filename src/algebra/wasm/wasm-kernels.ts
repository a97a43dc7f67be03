import { availableThreads } from '#platform/workers';
import { BackendError } from '../../errors.js';
import type { DenseKernels } from '../dense-kernels.js';
import type { Passes } from '../passes.js';
import type { Reals } from '../vectors.js';
import { Engine } from './engine.js';
import { type Exports, kernelModule } from './module.js';
import { simdPasses } from './simd-passes.js';

type Side = 'left' | 'right';

/** Beyond this, the parts of a product are too thin to gain, and each worker still costs memory. */
const MAX_THREADS = 32;

/** The embedded WebAssembly kernels. Throws a `BackendError` on an engine without SIMD or shared memory. */
export async function openWasm(options: { threads?: number } = {}): Promise<WasmKernels> {
  const threads = Math.min(availableThreads(options.threads), MAX_THREADS);
  try {
    const { module, relaxed } = await kernelModule();
    return new WasmKernels(await Engine.open(module, threads), threads, relaxed);
  } catch (error) {
    throw new BackendError(`the WebAssembly SIMD kernels did not start: ${(error as Error).message}`);
  }
}

class WasmKernels implements DenseKernels {
  readonly name = 'wasm';
  readonly description: string;
  readonly passes: Passes;
  private readonly at: Engine['at'];

  constructor(
    private openEngine: Engine | undefined,
    readonly threads: number,
    relaxed: boolean,
  ) {
    this.at = this.engine.at;
    this.passes = simdPasses(this.engine);
    this.description = `WebAssembly ${relaxed ? 'relaxed ' : ''}SIMD, ${threads} ${threads === 1 ? 'thread' : 'threads'}`;
  }

  get arena(): DenseKernels['arena'] {
    return this.engine.arena;
  }

  float64(length: number): Float64Array {
    return new Float64Array(...this.engine.arena.allocate(8 * length), length);
  }

  float32(length: number): Float32Array {
    return new Float32Array(...this.engine.arena.allocate(4 * length), length);
  }

  int32(length: number): Int32Array {
    return new Int32Array(...this.engine.arena.allocate(4 * length), length);
  }

  release(): void {
    this.openEngine?.release();
  }

  close(): void {
    this.openEngine?.close();
    this.openEngine = undefined;
  }

  // biome-ignore format: a BLAS signature reads best on one line
  gemm<T extends Reals>(
    ta: boolean, tb: boolean, m: number, n: number, k: number,
    alpha: number, a: T, lda: number, b: T, ldb: number, beta: number, c: T, ldc: number,
  ): void {
    this.wasm.product(size(c), false, ta, tb, m, n, k, alpha, this.at(a), lda, this.at(b), ldb, beta, this.at(c), ldc);
  }

  // biome-ignore format: as above
  gemmt<T extends Reals>(
    ta: boolean, tb: boolean, n: number, k: number,
    alpha: number, a: T, lda: number, b: T, ldb: number, beta: number, c: T, ldc: number,
  ): void {
    this.wasm.product(size(c), true, ta, tb, n, n, k, alpha, this.at(a), lda, this.at(b), ldb, beta, this.at(c), ldc);
  }

  // biome-ignore format: as above
  syrk<T extends Reals>(
    ta: boolean, n: number, k: number, alpha: number, a: T, lda: number, beta: number, c: T, ldc: number,
  ): void {
    this.gemmt(ta, !ta, n, k, alpha, a, lda, a, lda, beta, c, ldc);
  }

  trmm<T extends Reals>(side: Side, tl: boolean, m: number, n: number, l: T, ldl: number, b: T, ldb: number): void {
    this.wasm.triangular(size(b), false, side === 'right', tl, m, n, this.at(l), ldl, this.at(b), ldb);
  }

  trsm<T extends Reals>(side: Side, tl: boolean, m: number, n: number, l: T, ldl: number, b: T, ldb: number): void {
    this.wasm.triangular(size(b), true, side === 'right', tl, m, n, this.at(l), ldl, this.at(b), ldb);
  }

  potrf(n: number, a: Reals, lda: number): boolean {
    return this.wasm.potrf(size(a), n, this.at(a), lda) !== 0;
  }

  trtri(n: number, l: Float64Array, ldl: number): void {
    this.wasm.trtri(n, this.at(l), ldl);
  }

  lauum(n: number, l: Float64Array, ldl: number): void {
    this.wasm.lauum(n, this.at(l), ldl);
  }

  syev<T extends Reals>(vectors: boolean, n: number, a: T, values: T): void {
    const workspace = this.engine.arena.borrow(this.wasm.syevWorkspace(size(a), vectors, n));
    this.wasm.syev(size(a), vectors, n, this.at(a), this.at(values), workspace);
  }

  // biome-ignore format: as above
  gemv<T extends Reals>(
    ta: boolean, m: number, n: number, alpha: number, a: T, lda: number, x: T, beta: number, y: T,
  ): void {
    this.wasm.gemv(size(a), ta, m, n, alpha, this.at(a), lda, this.at(x), beta, this.at(y));
  }

  symv(n: number, a: Float64Array, lda: number, x: Float64Array, y: Float64Array): void {
    this.wasm.symv(n, this.at(a), lda, this.at(x), this.at(y));
  }

  trmv(tl: boolean, n: number, l: Float64Array, ldl: number, x: Float64Array): void {
    this.wasm.triangularVector(8, false, tl, n, this.at(l), ldl, this.at(x));
  }

  trsv<T extends Reals>(tl: boolean, n: number, l: T, ldl: number, x: T): void {
    this.wasm.triangularVector(size(l), true, tl, n, this.at(l), ldl, this.at(x));
  }

  axpy(n: number, alpha: number, x: Float64Array, y: Float64Array): void {
    this.wasm.axpy(n, alpha, this.at(x), this.at(y));
  }

  dot(n: number, x: Float64Array, y: Float64Array): number {
    return this.wasm.dot(n, this.at(x), this.at(y));
  }

  /** The benchmark's yardstick: multiplies and adds in registers, from 20 numbers. Returns how many it did. */
  registerLoop(rounds: number, seed: Reals): number {
    return this.wasm.registerLoop(size(seed), rounds, this.at(seed));
  }

  private get engine(): Engine {
    if (!this.openEngine) throw new BackendError('the wasm back end has been closed');
    return this.openEngine;
  }

  private get wasm(): Exports {
    return this.engine.exports;
  }
}

const size = (array: Reals): number => array.BYTES_PER_ELEMENT;
