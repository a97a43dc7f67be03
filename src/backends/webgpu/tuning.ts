/** Picks the fastest variant of the product by timing them on the user's adapter, once. */
import { recall, remember } from '#platform/gpu';
import { BackendError } from '../../errors.js';
import { entrywise } from './entrywise.js';
import { multiplyRows } from './product.js';
import { Queue } from './queue.js';
import { selfTest } from './self-test.js';
import { DEFAULT_VARIANT, isOffered, VARIANTS, type Variant, variantName } from './variants.js';

/** Raise this when the kernels change enough to call for a new timing. */
const FORMAT = 'selfreg-tuning-1';
/** The order is doubled until a product takes this long, which drowns the cost of the wait. */
const MILLISECONDS = 25;
const ORDERS = [128, 256, 512, 1024, 2048];
const REPEATS = 3;
const CHANGES: Partial<Variant>[] = [{ fetch: 'workgroup' }, { fetch: 'subgroup' }, { terms: 'int8' }];
/** A smaller gain may be noise. */
const CLEAR_WIN = 0.9;

export function rememberedVariant(device: GPUDevice, adapter: string): Variant | undefined {
  const name = recall(FORMAT, adapter);
  return VARIANTS.find((variant) => variantName(variant) === name && isOffered(device, variant));
}

/** Tries each way to fetch, then each kind of term. A variant that does not compile or fails the self-test is skipped. */
export async function bestVariant(device: GPUDevice, adapter: string): Promise<Variant> {
  let order = ORDERS[0];
  let best = { variant: DEFAULT_VARIANT, time: Number.POSITIVE_INFINITY };
  for (order of ORDERS) {
    best.time = await timeProduct(device, DEFAULT_VARIANT, order);
    if (best.time >= MILLISECONDS) break;
  }
  for (const change of CHANGES) {
    const variant = { ...best.variant, ...change };
    if (!isOffered(device, variant)) continue;
    try {
      await selfTest(device, variant);
      const time = await timeProduct(device, variant, order);
      if (time < CLEAR_WIN * best.time) best = { variant, time };
    } catch (error) {
      if (!(error instanceof BackendError)) throw error;
    }
  }
  remember(FORMAT, adapter, variantName(best.variant));
  return best.variant;
}

/** The least of a few timings, in milliseconds. */
async function timeProduct(device: GPUDevice, variant: Variant, order: number): Promise<number> {
  const queue = new Queue(device, device.limits.maxStorageBufferBindingSize, variant);
  try {
    const [out, a] = [0, 1].map(() => queue.memory.allocate([1, order, order]));
    entrywise(queue, 'constant', a, [], { alpha: Math.PI });
    let least = Number.POSITIVE_INFINITY;
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const start = performance.now();
      multiplyRows(queue, out, a, a);
      await queue.read([out.flat(0, 1)]);
      least = Math.min(least, performance.now() - start);
    }
    return least;
  } finally {
    queue.destroy();
  }
}
