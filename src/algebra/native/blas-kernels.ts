import type { Library } from '../../platform/library.js';
import type { DenseKernels } from '../dense-kernels.js';
import type { Passes } from '../passes.js';
import type { Reals } from '../vectors.js';
import { Fortran } from './fortran.js';
import type { NativeMemory } from './memory.js';
import { type Vendor, vendorOf } from './vendor.js';

type Side = 'left' | 'right';

/** Multiply-adds that repay waking one more thread. Those of a matrix-vector product wait on memory and count more. */
const WORK_PER_THREAD = 2 ** 23;
const VECTOR_WEIGHT = 16;

/**
 * One library call per kernel. Fortran sees every row-major matrix transposed, so operands and sides swap,
 * and our lower triangles are its upper ones. The trailing ones of a call are the lengths of its letters.
 */
export class BlasKernels implements Omit<DenseKernels, 'gemmt'> {
  readonly name = 'native';
  readonly description: string;
  private readonly f: Fortran;
  private readonly vendor: Vendor;
  private workspace: Float64Array = new Float64Array(0);

  constructor(
    library: Library,
    private readonly memory: NativeMemory,
    readonly threads: number,
  ) {
    this.f = new Fortran(library);
    this.vendor = vendorOf(library);
    this.description = `${this.vendor.name}, ${threads} ${threads === 1 ? 'thread' : 'threads'}`;
  }

  get passes(): Passes {
    return this.memory.passes;
  }

  get arena(): DenseKernels['arena'] {
    return this.memory.arena;
  }

  float64(length: number): Float64Array {
    return new Float64Array(...this.memory.allocate(8 * length), length);
  }

  float32(length: number): Float32Array {
    return new Float32Array(...this.memory.allocate(4 * length), length);
  }

  int32(length: number): Int32Array {
    return new Int32Array(...this.memory.allocate(4 * length), length);
  }

  release(): void {
    this.workspace = new Float64Array(0);
    this.memory.release();
  }

  close(): void {
    this.release();
    this.memory.close();
  }

  // biome-ignore format: a BLAS signature reads best on one line
  gemm<T extends Reals>(
    ta: boolean, tb: boolean, m: number, n: number, k: number,
    alpha: number, a: T, lda: number, b: T, ldb: number, beta: number, c: T, ldc: number,
  ): void {
    if (m === 0 || n === 0) return;
    const f = this.prepare(m * n * k);
    f.routine('gemm', c)(
      this.op(tb), this.op(ta), f.int(n), f.int(m), f.int(k),
      f.real(alpha, c), b, f.int(k ? ldb : n), a, f.int(k ? lda : m), f.real(beta, c), c, f.int(ldc), 1, 1,
    );
  }

  // biome-ignore format: as above
  syrk<T extends Reals>(
    ta: boolean, n: number, k: number, alpha: number, a: T, lda: number, beta: number, c: T, ldc: number,
  ): void {
    if (n === 0) return;
    const f = this.prepare((n * n * k) / 2);
    f.routine('syrk', c)(
      f.letters.U, this.op(!ta), f.int(n), f.int(k),
      f.real(alpha, c), a, f.int(k ? lda : n), f.real(beta, c), c, f.int(ldc), 1, 1,
    );
  }

  trmm<T extends Reals>(side: Side, tl: boolean, m: number, n: number, l: T, ldl: number, b: T, ldb: number): void {
    this.triangular('trmm', side, tl, m, n, 1, l, ldl, b, ldb);
  }

  trsm<T extends Reals>(side: Side, tl: boolean, m: number, n: number, l: T, ldl: number, b: T, ldb: number): void {
    this.triangular('trsm', side, tl, m, n, 1, l, ldl, b, ldb);
  }

  potrf(n: number, a: Reals, lda: number): boolean {
    if (n === 0) return true;
    // Its panels are serial, so only half of the work counts.
    const f = this.prepare(n ** 3 / 12);
    f.routine('potrf', a)(f.letters.U, f.int(n), a, f.int(lda), f.int(0), 1);
    if (f.info !== 0) return false;
    // Some libraries let NaN and infinity pass as pivots.
    for (let i = 0; i < n; i++) if (!Number.isFinite(a[i * lda + i])) return false;
    return true;
  }

  trtri(n: number, l: Float64Array, ldl: number): void {
    if (n === 0) return;
    const f = this.prepare(n ** 3 / 6);
    f.routine('trtri', l)(f.letters.U, f.letters.N, f.int(n), l, f.int(ldl), f.int(0), 1, 1);
  }

  lauum(n: number, l: Float64Array, ldl: number): void {
    if (n === 0) return;
    const f = this.prepare(n ** 3 / 6);
    f.routine('lauum', l)(f.letters.U, f.int(n), l, f.int(ldl), f.int(0), 1);
  }

  syev<T extends Reals>(vectors: boolean, n: number, a: T, values: T): void {
    if (n === 0) return;
    // LAPACK answers NaN by printing to standard output, so it never gets to see one.
    if (!isFiniteTriangle(n, a) || !this.syevd(vectors, n, a, values)) values.fill(Number.NaN, 0, n);
  }

  // biome-ignore format: as above
  gemv<T extends Reals>(
    ta: boolean, m: number, n: number, alpha: number, a: T, lda: number, x: T, beta: number, y: T,
  ): void {
    if (m === 0 || n === 0) {
      // BLAS would return without scaling y.
      for (let i = 0; i < (ta ? n : m); i++) y[i] = beta === 0 ? 0 : beta * y[i];
      return;
    }
    const f = this.prepare(VECTOR_WEIGHT * m * n);
    f.routine('gemv', a)(
      this.op(!ta), f.int(n), f.int(m), f.real(alpha, a), a, f.int(lda), x, f.int(1), f.real(beta, a), y, f.int(1), 1,
    );
  }

  symv(n: number, a: Float64Array, lda: number, x: Float64Array, y: Float64Array): void {
    if (n === 0) return;
    const f = this.prepare(VECTOR_WEIGHT * n * n);
    f.routine('symv', a)(f.letters.U, f.int(n), f.real(1, a), a, f.int(lda), x, f.int(1), f.real(0, a), y, f.int(1), 1);
  }

  trmv(tl: boolean, n: number, l: Float64Array, ldl: number, x: Float64Array): void {
    this.triangularVector('trmv', tl, n, l, ldl, x);
  }

  trsv<T extends Reals>(tl: boolean, n: number, l: T, ldl: number, x: T): void {
    this.triangularVector('trsv', tl, n, l, ldl, x);
  }

  axpy(n: number, alpha: number, x: Float64Array, y: Float64Array): void {
    const f = this.prepare(VECTOR_WEIGHT * n);
    f.routine('axpy', x)(f.int(n), f.real(alpha, x), x, f.int(1), y, f.int(1));
  }

  dot(n: number, x: Float64Array, y: Float64Array): number {
    const f = this.prepare(VECTOR_WEIGHT * n);
    return f.routine('dot', x)(f.int(n), x, f.int(1), y, f.int(1)) as number;
  }

  /** Gives the next call as many threads as its multiply-adds repay. */
  private prepare(work: number): Fortran {
    this.vendor.useThreads(Math.max(1, Math.min(this.threads, Math.floor(work / WORK_PER_THREAD))));
    return this.f;
  }

  private op(transposed: boolean): bigint {
    return transposed ? this.f.letters.T : this.f.letters.N;
  }

  // biome-ignore format: as above
  protected triangular(
    name: 'trmm' | 'trsm', side: Side, tl: boolean, m: number, n: number,
    alpha: number, l: Reals, ldl: number, b: Reals, ldb: number,
  ): void {
    if (m === 0 || n === 0) return;
    const f = this.prepare((m * n * (side === 'left' ? m : n)) / 2);
    const { L, R, U, N } = f.letters;
    f.routine(name, b)(
      side === 'left' ? R : L, U, this.op(tl), N, f.int(n), f.int(m),
      f.real(alpha, b), l, f.int(ldl), b, f.int(ldb), 1, 1, 1, 1,
    );
  }

  private triangularVector(name: 'trmv' | 'trsv', tl: boolean, n: number, l: Reals, ldl: number, x: Reals): void {
    if (n === 0) return;
    const f = this.prepare((VECTOR_WEIGHT * n * n) / 2);
    f.routine(name, l)(f.letters.U, this.op(!tl), f.letters.N, f.int(n), l, f.int(ldl), x, f.int(1), 1, 1, 1);
  }

  // biome-ignore format: as above
  private syevd(vectors: boolean, n: number, a: Reals, values: Reals): boolean {
    // LAPACK's minimum, plus room for panels of 64 columns and their block reflector.
    const reals = (vectors ? 2 * n * n : 0) + 70 * n + 65 * 64;
    const integers = 5 * n + 3;
    // Nothing is freed before `release`, so growth is geometric.
    if (this.workspace.length < integers + reals)
      this.workspace = this.float64(Math.max(integers + reals, 2 * this.workspace.length));
    // Half of the work is matrix-vector products of order n or less.
    const f = this.prepare(2 * VECTOR_WEIGHT * n * n);
    f.routine('syevd', a)(
      vectors ? f.letters.V : f.letters.N, f.letters.U, f.int(n), a, f.int(n), values,
      this.workspace.subarray(integers), f.int(reals), this.workspace, f.int(integers), f.int(0), 1, 1,
    );
    return f.info === 0;
  }
}

function isFiniteTriangle(n: number, a: Reals): boolean {
  let zero = 0;
  for (let i = 0; i < n; i++) for (let j = 0; j <= i; j++) zero += 0 * a[i * n + j];
  return zero === 0;
}
