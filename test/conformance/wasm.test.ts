import { describe } from 'vitest';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { openWasm } from '../../src/backends/wasm/wasm-kernels.js';
import { CPU_SUITES, conformance } from './suite.js';

describe('wasm', () => conformance(async () => new CpuBackend(await openWasm({ threads: 2 })), CPU_SUITES));
