import { describe } from 'vitest';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { openNative } from '../../src/backends/native/native-kernels.js';
import { BackendError } from '../../src/errors.js';
import { conformance } from './suite.js';

/** Under CI a missing BLAS is a failure. */
async function hasNative() {
  try {
    (await openNative({ threads: 1 })).close();
  } catch (error) {
    if (!(error instanceof BackendError) || process.env.CI === 'true') throw error;
    return false;
  }
  return true;
}

describe.skipIf(!(await hasNative()))('native', () =>
  conformance(async () => new CpuBackend(await openNative({ threads: 1 }))),
);
