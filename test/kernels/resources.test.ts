import { describe, expect, test, vi } from 'vitest';
import { openNative } from '../../src/algebra/native/native-kernels.js';
import { openWasm } from '../../src/algebra/wasm/wasm-kernels.js';
import { BackendError } from '../../src/errors.js';
import { hasNative } from './support.js';

const MEBIBYTE = 2 ** 20;

describe('wasm memory', () => {
  test('arrays are aligned, survive growth, and are zero again after a release', async () => {
    const kernels = await openWasm({ threads: 1 });
    const first = kernels.float32(3).fill(5);
    const large = kernels.float64(5 * MEBIBYTE).fill(1, 0, 1000);
    expect([first.byteOffset % 64, large.byteOffset % 64, ...first]).toEqual([0, 0, 5, 5, 5]);
    kernels.release();
    const [a, values] = [kernels.float64(900), kernels.float64(30)];
    expect(a.byteOffset).toBe(first.byteOffset);
    expect(a.some(Boolean)).toBe(false);
    kernels.syev(true, 30, a.fill(1), values);
    expect(kernels.float64(10_000).some(Boolean)).toBe(false);
    kernels.close();
  });

  test('200 openings with workers leave memory flat', async () => {
    const cycle = async () => {
      const kernels = await openWasm({ threads: 2 });
      const [a, c] = [kernels.float64(MEBIBYTE).fill(1), kernels.float64(160 * 160)];
      kernels.gemm(false, false, 160, 160, 160, 1, a, 160, a, 160, 0, c, 160);
      expect(c.at(-1)).toBe(160);
      kernels.close();
      await new Promise(setImmediate);
    };
    for (let i = 0; i < 10; i++) await cycle();
    const before = process.memoryUsage.rss();
    for (let i = 0; i < 200; i++) await cycle();
    // Keeping each cycle's array would take 1,600 MiB.
    expect(process.memoryUsage.rss() - before).toBeLessThan(150 * MEBIBYTE);
  });

  test('two open sets of kernels share nothing, and a closed one refuses work', async () => {
    const [first, second] = [await openWasm({ threads: 1 }), await openWasm({ threads: 1 })];
    const x = first.float64(4).fill(1);
    second.float64(4).fill(2);
    expect(first.dot(4, x, x)).toBe(4);
    expect(() => first.dot(4, x, new Float64Array(4))).toThrow('not from float64');
    for (const kernels of [first, first, second]) kernels.close();
    expect(() => first.dot(4, x, x)).toThrow(BackendError);
  });

  test('works across 2 GiB and up to 4 GiB, then says where memory ends', async () => {
    const kernels = await openWasm({ threads: 2 });
    const n = 200;
    for (const address of [2 ** 31 - 4 * n * n, 2 ** 32 - 4 * MEBIBYTE]) {
      kernels.float64((address - kernels.float64(0).byteOffset) / 8);
      const [a, c, values] = [kernels.float64(n * n).fill(1), kernels.float64(n * n), kernels.float64(n)];
      for (let i = 0; i < n; i++) a[i * n + i] = 2;
      kernels.gemm(false, true, n, n, n, 1, a, n, a, n, 0, c, n);
      expect(kernels.potrf(n, c, n)).toBe(true);
      kernels.trsm('left', false, n, n, c, n, a, n);
      // c cᵀ = a aᵀ, so a is now orthogonal.
      kernels.syrk(true, n, n, 1, a, n, 0, c, n);
      kernels.syev(true, n, c, values);
      expect(values[0]).toBeCloseTo(1, 9);
      expect(values[n - 1]).toBeCloseTo(1, 9);
    }
    expect(() => kernels.float64(MEBIBYTE)).toThrow(/needs about 4\.01 GiB.*ends at 4 GiB.*native/);
    expect(kernels.float64(8)).toHaveLength(8);
    kernels.close();
  });
});

describe.skipIf(!hasNative)('native', () => {
  test('a named library that is missing is an error, not a reason to take another', async () => {
    await expect(openNative({ blas: '/no/such/libblas.so' })).rejects.toThrow(/cannot load .*\/no\/such\/libblas\.so/);
    vi.stubEnv('SELFREG_BLAS', '/no/such/other.so');
    await expect(openNative()).rejects.toThrow(/other\.so/);
    vi.unstubAllEnvs();
  });

  test.skipIf(process.platform !== 'linux')('a library without BLAS is refused', async () => {
    await expect(openNative({ blas: 'libm.so.6' })).rejects.toThrow(/libm\.so\.6 has no dgemm_/);
  });

  test('running out of memory is a BackendError', async () => {
    const kernels = await openNative();
    expect(() => kernels.float64(2 ** 50)).toThrow(BackendError);
  });
});
