import { describe } from 'vitest';
import { openWasm } from '../../src/algebra/wasm/wasm-kernels.js';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { CPU_SUITES, conformance } from './suite.js';

describe('wasm', () => conformance(async () => new CpuBackend(await openWasm({ threads: 2 })), CPU_SUITES));
