import { parseArgs } from 'node:util';
import { type Backend, DOUBLE, type Matrix, SINGLE } from '../../src/backends/backend.js';
import { openWebGpu } from '../../src/backends/webgpu/index.js';
import { variantName } from '../../src/backends/webgpu/variants.js';
import { seededRandom } from '../../src/random.js';
import { adapterOption, eachAdapter } from '../gpu.js';
import { count, median } from '../measure.js';
import { printTable } from '../table.js';

export const description = 'Product and Cholesky rates on WebGPU [--size N] [--repeats R] [--adapter NAME]';

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      size: { type: 'string', default: '1024' },
      repeats: { type: 'string', default: '1' },
      adapter: adapterOption('swiftshader', 'llvmpipe'),
    },
  });
  const [n, repeats] = [count(values.size), count(values.repeats)];
  const rows: (string | number)[][] = [];
  for (const name of eachAdapter(values.adapter)) {
    const backend = await openWebGpu();
    const [product, cholesky] = [definite(backend, n), definite(backend, 2 * n)];
    let single = Number.NaN;
    for (const bits of [SINGLE, DOUBLE]) {
      await operations(backend, definite(backend, 100), bits).warm();
      const multiply = await operations(backend, product, bits).multiply(repeats);
      const factor = await operations(backend, cholesky, bits).factor(repeats);
      if (bits === SINGLE) single = multiply;
      rows.push([name, variantName(backend.variant), bits, multiply, single / multiply, factor, factor / multiply]);
    }
    backend.close();
  }
  console.log(
    `GFLOP/s of products at n = ${n} and of Cholesky factorizations at m = ${2 * n}, medians of ${repeats}.\n`,
  );
  printTable(
    ['Adapter', 'Variant', 'Bits', 'Product', 'Cost in f32 products', 'Cholesky', 'Share of the product'],
    rows,
  );
}

function definite(backend: Backend, n: number): Matrix {
  const random = seededRandom(1);
  const values = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) values[i * n + j] = values[j * n + i] = random() - 0.5;
    values[i * n + i] = Math.sqrt(n);
  }
  const a = backend.allocate(n, n);
  backend.write(a, values);
  return a;
}

function operations(backend: Backend, a: Matrix, bits: number) {
  const n = a.rows;
  const failed = { matrix: backend.allocate(1), index: 0 };
  const rate = async (flops: number, repeats: number, work: () => void): Promise<number> => {
    const rates: number[] = [];
    await backend.read(failed.matrix);
    for (let repeat = 0; repeat < repeats; repeat++) {
      const start = performance.now();
      work();
      const [[broken]] = await backend.read(failed.matrix);
      if (broken) throw new Error('a positive definite matrix could not be factored');
      rates.push(flops / (performance.now() - start) / 1e6);
    }
    return median(rates);
  };
  const multiply = (repeats: number): Promise<number> => {
    const out = backend.allocate(n, n);
    return rate(2 * n ** 3, repeats, () => backend.multiply(out, a, a, { bits }));
  };
  const factor = (repeats: number): Promise<number> => {
    const factorization = backend.factorization(n);
    return rate(n ** 3 / 3, repeats, () => factorization.factor(a, { bits, shift: 0 }, failed));
  };
  // The first read may tune the product, and the second compiles the variant that won.
  const warm = async (): Promise<void> => {
    await multiply(1);
    await factor(1);
  };
  return { multiply, factor, warm };
}
