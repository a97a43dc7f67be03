// Runs in a browser, for browser.test.ts.
import { openNative } from '../../src/algebra/native/native-kernels.js';
import { openWasm } from '../../src/algebra/wasm/wasm-kernels.js';
import { workerScratch } from './worker-scratch.js';

const n = 200;

export async function exercise() {
  const kernels = await openWasm({ threads: 2 });
  const [a, c, values] = [kernels.float64(n * n).fill(1), kernels.float64(n * n), kernels.float64(n)];
  const scratch = workerScratch(a).fill(0);
  for (let i = 0; i < n; i++) a[i * n + i] = 2;
  const deadline = performance.now() + 60_000;
  do {
    kernels.gemm(false, false, n, n, n, 1, a, n, a, n, 0, c, n);
    await new Promise((resolve) => setTimeout(resolve, 10));
  } while (kernels.threads > 1 && !scratch.includes(1) && performance.now() < deadline);
  const helped = kernels.threads > 1 && scratch.includes(1);
  // Factor a², square the factor again, and take the eigenvalues: 1, and (n + 1)² once.
  kernels.potrf(n, c, n);
  kernels.lauum(n, c, n);
  kernels.syev(true, n, c, values);
  const error = Math.max(...values.map((value, i) => Math.abs(value - (i < n - 1 ? 1 : (n + 1) ** 2))));
  kernels.close();
  return { threads: kernels.threads, helped, error, native: await openNative().catch(({ name }) => name) };
}
