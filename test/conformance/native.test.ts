import { describe } from 'vitest';
import { openNative } from '../../src/algebra/native/native-kernels.js';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { hasNative } from '../kernels/support.js';
import { CPU_SUITES, conformance } from './suite.js';

describe.skipIf(!hasNative)('native', () =>
  conformance(async () => new CpuBackend(await openNative({ threads: 1 })), CPU_SUITES),
);
