import { afterEach, beforeEach, expect, test, vi } from 'vitest';

beforeEach(() => void vi.resetModules());

afterEach(() => {
  vi.doUnmock('node:module');
  vi.restoreAllMocks();
  vi.resetModules();
});

test.skipIf(process.platform !== 'linux').each([
  [['libopenblas.so.0', 'libopenblasp.so.0'], 'libopenblasp.so.0'],
  [['libopenblas.so.0', 'libopenblaso.so.0'], 'libopenblaso.so.0'],
  [['libmkl_rt.so.3'], 'libmkl_rt.so.3'],
])('of %j, %s is taken', async (installed, taken) => {
  const load = (file: string) => {
    if (!installed.includes(file)) throw new Error('not installed');
    return { func: () => undefined };
  };
  vi.doMock('node:module', () => ({ createRequire: () => () => ({ load }) }));
  const { loadBlas } = await import('../../src/platform/node/blas.js');
  expect(loadBlas().file).toBe(taken);
});

test.for([
  { parallel: 0, threads: 1 },
  { parallel: 1, threads: 2 },
])('an OpenBLAS whose threading is $parallel has $threads of 2 threads', async ({ parallel, threads }, { skip }) => {
  const { hasNative } = await import('./support.js');
  skip(!hasNative, 'there is no BLAS');
  vi.resetModules();
  const library = (await import('../../src/platform/node/blas.js')).loadBlas();
  skip(!library.file.includes('openblas'), 'the BLAS is not OpenBLAS');
  const { bind } = library;
  vi.spyOn(library, 'bind').mockImplementation((symbol, ...types) =>
    symbol === 'openblas_get_parallel' ? () => parallel : bind(symbol, ...types),
  );
  const kernels = await (await import('../../src/algebra/native/native-kernels.js')).openNative({ threads: 2 });
  expect(kernels.threads).toBe(threads);
  kernels.close();
});
