import { InputError } from '../../errors.js';
import { INFINITE_BOUND } from '../../problem/blocks.js';
import type { Block } from '../../problem/problem.js';
import { type Constant, readConstant } from '../affine/data.js';
import { printIndex } from '../affine/print.js';
import { describe, entryCount, requireCoordinates, type Shape, sameShape } from '../affine/shape.js';

/** One bound for each entry. */
function readBound(bound: Constant, side: string, shape: Shape): Float64Array {
  const given = readConstant(bound, (value) => !Number.isNaN(value));
  if (given.shape.length === 0) return new Float64Array(entryCount(shape)).fill(given.values()[0]);
  if (sameShape(given.shape, shape)) return given.values();
  throw new InputError(`the ${side} bound of ${describe(shape)} cannot be ${describe(given.shape)}`);
}

/** The block of a variable that is declared with bounds. */
export function boundedBlock(
  bounds: { readonly lower?: Constant; readonly upper?: Constant },
  title: string,
  shape: Shape,
  symmetric: boolean,
): Block {
  requireCoordinates(entryCount(shape));
  const lower = readBound(bounds.lower ?? -Infinity, 'lower', shape);
  const upper = readBound(bounds.upper ?? Infinity, 'upper', shape);
  const [n] = shape;
  lower.forEach((low, place) => {
    const entry = (at = place): string => title + printIndex(shape, at);
    if (low > upper[place] || low >= INFINITE_BOUND || upper[place] <= -INFINITE_BOUND)
      throw new InputError(`${entry()} cannot be at least ${low} and at most ${upper[place]}`);
    const image = symmetric ? (place % n) * n + Math.floor(place / n) : place;
    if (low !== lower[image] || upper[place] !== upper[image])
      throw new InputError(`${entry()} and ${entry(image)} are one number, but their bounds differ`);
  });
  const [low, high] = [lower, upper].map((all) => (symmetric ? all.filter((_, k) => k % n <= k / n) : all));
  return { kind: 'interval', size: low.length, lower: low, upper: high };
}
