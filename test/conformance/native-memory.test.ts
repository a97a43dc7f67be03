import { afterAll, beforeAll, describe, vi } from 'vitest';
import { openNative } from '../../src/algebra/native/native-kernels.js';
import { Arena } from '../../src/algebra/wasm/arena.js';
import { Engine } from '../../src/algebra/wasm/engine.js';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { seededRandom } from '../../src/random.js';
import { hasNative } from '../kernels/support.js';
import { CPU_SUITES, conformance } from './suite.js';

const random = seededRandom(1);
const MEMORIES = {
  'with arrays on both sides of its end': () =>
    vi.spyOn(Arena.prototype, 'room', 'get').mockImplementation(() => (random() < 0.2 ? 0 : 2 ** 31)),
  'where the system refuses WebAssembly its memory': () => vi.spyOn(Engine, 'open').mockRejectedValue(new RangeError()),
};

describe.skipIf(!hasNative).each(Object.entries(MEMORIES))('native %s', (_, arrange) => {
  beforeAll(() => void arrange());
  afterAll(() => void vi.restoreAllMocks());
  conformance(async () => new CpuBackend(await openNative({ threads: 1 })), CPU_SUITES);
});
