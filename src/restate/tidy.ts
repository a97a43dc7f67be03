import { tripletSlabs } from '../algebra/run-triplets.js';
import { INFINITE_BOUND } from '../problem/blocks.js';
import type { Problem } from '../problem/problem.js';

/** In bits: how far from 1 the typical number may lie, how widely the numbers may scatter, and the largest. */
const LIMITS = { mean: 8, scatter: 4.5, largest: 20 };
/** A sum of squares doubles its data's distance from 1, and sets it against a constant. */
const SQUARED_MEAN = 3;
/** How many entries of an array are looked at closely. */
const SAMPLE = 512;

/** Whether the numbers are near enough to 1 that equilibration will do, and finding their units is not worth its time. */
export function isTidy({ A, b, c, variables, constraints }: Problem): boolean {
  const blocks = [...variables, ...constraints];
  const [matrix, sides, costs] = [new Spread(), new Spread(), new Spread()];
  for (const { values } of tripletSlabs(A)) matrix.add(values);
  sides.add(b);
  for (const block of blocks) if (block.kind === 'interval') sides.add(block.lower).add(block.upper);
  costs.add(c);
  const squares = blocks.some(({ kind }) => kind === 'rotated' || kind === 'second-order');
  return matrix.isTidy(LIMITS.mean) && costs.isTidy(LIMITS.mean) && sides.isTidy(squares ? SQUARED_MEAN : LIMITS.mean);
}

class Spread {
  private count = 0;
  private sum = 0;
  private squares = 0;
  private largest = 0;

  add(values: Float64Array): this {
    const stride = 1 + 2 * Math.floor(values.length / SAMPLE / 2);
    let largest = this.largest;
    for (let k = 0, wait = 1; k < values.length; k++) {
      const size = Math.abs(values[k]);
      if (size === 0 || size >= INFINITE_BOUND) continue;
      if (size > largest) largest = size;
      if (--wait > 0) continue;
      wait = stride;
      const log = Math.log2(size);
      this.count++;
      this.sum += log;
      this.squares += log * log;
    }
    this.largest = largest;
    return this;
  }

  isTidy(farthestMean: number): boolean {
    const mean = this.sum / (this.count || 1);
    const variance = this.squares / (this.count || 1) - mean * mean;
    return Math.abs(mean) <= farthestMean && variance <= LIMITS.scatter ** 2 && this.largest <= 2 ** LIMITS.largest;
  }
}
