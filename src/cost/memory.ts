import { availableMemory } from '#platform/memory';
import { LimitError } from '../errors.js';
import type { SparsePlan } from '../newton/sparse/index.js';
import { vectorLength } from '../restate/coordinates.js';
import type { StandardForm } from '../restate/standard-form.js';

/** How many vectors of the cone's size a solve holds at once, on the back end and on the host together. */
const VECTORS = 28;

/** The bytes that a solve holds. */
export function estimateBytes({ A, cones }: StandardForm, sparse?: SparsePlan): number {
  const squares = cones.semidefinite.reduce((sum, n) => sum + n ** 2, 0);
  const coneBytes = 8 * VECTORS * (squares + vectorLength(cones)) + 40 * A.values.length;
  return coneBytes + (sparse?.bytes ?? 16 * (A.rows ** 2 + A.rows * cones.free + cones.free ** 2));
}

/** Refuses a solve that the host's memory cannot hold. */
export function demandHostMemory(bytes: number): void {
  if (bytes <= availableMemory()) return;
  const [needed, there] = [bytes, availableMemory()].map((size) => (size / 2 ** 30).toFixed(1));
  throw new LimitError(`solving this problem needs about ${needed} GiB of memory, and there are ${there} GiB`);
}
