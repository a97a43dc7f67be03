/** Checks a device's arithmetic against the host's, on data that needs every bit of a double. */
import { BackendError } from '../../errors.js';
import { seededRandom } from '../../random.js';
import { entrywise } from './entrywise.js';
import { multiplyRows } from './product.js';
import { Queue } from './queue.js';
import type { Variant } from './variants.js';

/** Off the tile size, and deep enough for sums of residues to be reduced on the way. */
const [ROWS, DEPTH] = [21, 83];

export async function selfTest(device: GPUDevice, variant?: Variant): Promise<void> {
  const random = seededRandom(1);
  // With 23 bits in each entry, the host's sums of products are exact.
  const entry = (k: number): number =>
    Math.round(2 ** 23 * (2 * random() - 1)) * 2 ** (40 * Math.floor(k / DEPTH) - 420);
  const [a, b] = [0, 1].map(() => Float64Array.from({ length: ROWS * DEPTH }, (_, k) => entry(k)));
  const queue = new Queue(device, device.limits.maxStorageBufferBindingSize, variant);
  try {
    const [left, right] = [a, b].map((values) => queue.memory.constant(values, [1, ROWS, DEPTH]));
    const product = queue.memory.allocate([1, ROWS, ROWS]);
    const quotient = queue.memory.allocate(left.size);
    multiplyRows(queue, product, left, right);
    entrywise(queue, 'quotient', quotient, [left, right]);
    const [products, quotients] = await queue.read([product, quotient]);
    const row = (values: Float64Array, i: number): Float64Array => values.subarray(i * DEPTH, (i + 1) * DEPTH);
    const productsAreRight = products.every((value, k) => {
      const [x, y] = [row(a, Math.floor(k / ROWS)), row(b, k % ROWS)];
      const exact = x.reduce((sum, term, t) => sum + term * y[t], 0);
      return Math.abs(value - exact) <= 2 ** -50 * Math.hypot(...x) * Math.hypot(...y);
    });
    const quotientsAreRight = quotients.every((value, k) => Math.abs(value / (a[k] / b[k]) - 1) <= Number.EPSILON);
    if (!productsAreRight || !quotientsAreRight) {
      throw new BackendError(
        `the GPU failed its self-test: its ${productsAreRight ? 'quotients' : 'products'} are wrong`,
      );
    }
  } finally {
    queue.destroy();
  }
}
