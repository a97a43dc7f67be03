// Plain products so large that an invocation takes 8×8 entries, which no shape of the conformance suite reaches.
import { describe, expect, it } from 'vitest';
import { SINGLE } from '../../src/backends/backend.js';
import { entrywise } from '../../src/backends/webgpu/entrywise.js';
import { multiplyRows } from '../../src/backends/webgpu/product.js';
import { Queue } from '../../src/backends/webgpu/queue.js';
import { F32, F64, type View } from '../../src/backends/webgpu/view.js';
import { tabulate } from '../conformance/harness.js';
import { softwareAdapters } from '../support/adapters.js';
import { sharedDevice } from './device.js';

const [ROWS, COLUMNS, DEPTH] = [731, 725, 37];
/** Small integers, so that every sum is exact in f32. */
const [A, B] = [ROWS, COLUMNS].map((rows) => tabulate(rows * DEPTH, (k) => ((k * k + rows) % 23) - 11));
const expected = tabulate(ROWS * COLUMNS, (at) => {
  const [i, j] = [Math.floor(at / COLUMNS), at % COLUMNS];
  let sum = 0;
  for (let k = 0; k < DEPTH; k++) sum += A[i * DEPTH + k] * B[k * COLUMNS + j];
  return sum;
});

for (const software of softwareAdapters) {
  describe.skipIf(!software.available)(`a wide product on ${software.name}`, () => {
    const device = sharedDevice(software);

    it.each([
      [F32, 'registers'],
      [F64, 'registers'],
      [F64, 'workgroup'],
    ] as const)('takes entries of %i bytes, fetched by %s', async (width, fetch) => {
      const queue = new Queue(device(), 2 ** 24, { fetch, terms: 'f32' });
      const converted = (x: View, to: typeof F32 | typeof F64): View => {
        const out = queue.memory.allocate(x.size, to);
        entrywise(queue, 'copy', out, [x]);
        return out;
      };
      const a = converted(queue.memory.constant(A, [1, ROWS, DEPTH]), width);
      const b = converted(queue.memory.constant(B, [1, DEPTH, COLUMNS]), width);
      const out = queue.memory.allocate([1, ROWS, COLUMNS], width);
      multiplyRows(queue, out, a, b.transposed(), { bits: SINGLE });
      const [actual] = await queue.read([converted(out, F64)]);
      queue.destroy();
      expect(actual.findIndex((value, at) => value !== expected[at])).toBe(-1);
    });
  });
}
