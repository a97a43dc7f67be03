import { blasThreads, loadBlas } from '#platform/blas';
import { BackendError } from '../../errors.js';
import type { DenseKernels } from '../dense-kernels.js';
import { BlockedKernels } from './blocked-kernels.js';
import { NativeMemory } from './memory.js';
import { vendorOf } from './vendor.js';

/** The passes wait on memory, and each of their threads is a worker that takes some to start. */
const PASS_THREADS = 8;

/** Kernels on the system's BLAS and LAPACK. Throws a `BackendError` that says why, if there are none. */
export async function openNative(options: { threads?: number; blas?: string } = {}): Promise<DenseKernels> {
  const library = loadBlas(options.blas);
  const threads = vendorOf(library).serial ? 1 : (options.threads ?? blasThreads());
  const kernels = new BlockedKernels(
    library,
    await NativeMemory.open(library, Math.min(threads, PASS_THREADS)),
    threads,
  );
  if (!passesSelfTest(kernels)) throw new BackendError(`${library.file} gave wrong answers in its self-test`);
  return kernels;
}

/** Squares a triangle, factors the square, and takes its eigenvalues, whose sum and product are known. */
function passesSelfTest(kernels: DenseKernels): boolean {
  const factor = Float64Array.of(2, 0, 0, 1, 3, 0, -1, 2, 1);
  const square = new Float64Array(9);
  const values = new Float64Array(3);
  kernels.gemm(false, true, 3, 3, 3, 1, factor, 3, factor, 3, 0, square, 3);
  kernels.syev(false, 3, square.slice(), values);
  const near = (value: number, expected: number): boolean => Math.abs(value - expected) < 1e-10;
  return (
    kernels.potrf(3, square, 3) &&
    [0, 3, 4, 6, 7, 8].every((entry) => near(square[entry], factor[entry])) &&
    near(values[0] + values[1] + values[2], 20) &&
    near(values[0] * values[1] * values[2], 36)
  );
}
