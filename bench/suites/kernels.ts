import { parseArgs } from 'node:util';
import type { DenseKernels } from '../../src/algebra/dense-kernels.js';
import { openNative } from '../../src/algebra/native/native-kernels.js';
import { openWasm } from '../../src/algebra/wasm/wasm-kernels.js';
import { BackendError } from '../../src/errors.js';
import { seededRandom } from '../../src/random.js';
import { count, median } from '../measure.js';
import { printTable } from '../table.js';

export const description = 'Product, Cholesky and eigensolver rates of the CPU back ends [--size N] [--repeats R]';

type Precision = 'float64' | 'float32';
/** Runs once and gives GFLOP/s. */
type Trial = () => number;

const PRECISIONS: Precision[] = ['float64', 'float32'];

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: { size: { type: 'string', default: '1024' }, repeats: { type: 'string', default: '9' } },
  });
  const [n, repeats] = [count(values.size), count(values.repeats)];
  const wasm = [await openWasm({ threads: 1 }), await openWasm({ threads: 2 })];
  const all: DenseKernels[] = [...wasm];
  try {
    all.push(await openNative({ threads: 1 }), await openNative({ threads: 2 }));
  } catch (error) {
    if (!(error instanceof BackendError)) throw error;
    console.log(`No native back end: ${error.message}\n`);
  }

  console.log(`GFLOP/s at n = ${n}, medians of ${repeats}. An eigendecomposition counts as 14n³/3.\n`);
  const rates = all.flatMap((kernels) =>
    PRECISIONS.map((precision) => {
      const { product, cholesky, eigen } = trials(kernels, precision, n);
      return [kernels.description, precision, ...inTurn([product, cholesky, eigen], repeats).map(median)];
    }),
  );
  printTable(['Back end', 'Precision', 'Product', 'Cholesky', 'Eigenvectors'], rates);

  console.log('The wasm product, timed in turn with a SIMD loop that never leaves the registers.\n');
  const comparison = PRECISIONS.map((precision) => {
    const products = wasm.map((kernels) => trials(kernels, precision, n).product);
    const seed = wasm[0][precision](20).fill(0.5);
    const loop = (): number => rate(() => wasm[0].registerLoop(Math.ceil(n ** 3 / 24), seed));
    const [peak, one, two] = inTurn([loop, ...products], repeats);
    const ratio = (a: number[], b: number[]): number => median(a.map((value, round) => value / b[round]));
    const share = `${Math.round(100 * ratio(one, peak))}%`;
    return [precision, median(peak), median(one), share, median(two), ratio(two, one)];
  });
  printTable(['Precision', 'Register loop', '1 thread', 'Share of the loop', '2 threads', 'Gain'], comparison);
  for (const kernels of all) kernels.close();
}

/** The rates of each trial. Taking turns spreads the machine's moods evenly; the first round only warms up. */
function inTurn(contenders: Trial[], repeats: number): number[][] {
  const rounds = Array.from({ length: repeats + 1 }, () => contenders.map((trial) => trial())).slice(1);
  return contenders.map((_, index) => rounds.map((round) => round[index]));
}

function rate(work: () => number): number {
  const start = performance.now();
  return work() / (performance.now() - start) / 1e6;
}

function trials(kernels: DenseKernels, precision: Precision, n: number): Record<string, Trial> {
  kernels.release();
  const [a, definite, c] = Array.from({ length: 3 }, () => kernels[precision](n * n));
  const values = kernels[precision](n);
  const random = seededRandom(1);
  for (let i = 0; i < n * n; i++) a[i] = random() - 0.5;
  for (let i = 0; i < n; i++) definite[i * n + i] = 1;
  kernels.syrk(false, n, n, 1, a, n, 1, definite, n);
  const trial = (cubes: number, work: () => unknown) => (): number => {
    c.set(definite);
    return rate(() => {
      work();
      return cubes * n ** 3;
    });
  };
  return {
    product: trial(2, () => kernels.gemm(false, false, n, n, n, 1, a, n, definite, n, 0, c, n)),
    cholesky: trial(1 / 3, () => kernels.potrf(n, c, n)),
    eigen: trial(14 / 3, () => kernels.syev(true, n, c, values)),
  };
}
