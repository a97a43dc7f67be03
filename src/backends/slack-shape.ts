import type { Pattern } from '../algebra/ordering/pattern.js';

/**
 * The symmetric matrices that are free on a pattern, and off it a multiple of v vᵀ, or else zero. Each is held as its
 * entries on both triangles of the pattern, and then, given a v, the signed norm of the rest. So inner products
 * between them are plain ones.
 */
export interface SlackShape extends Pattern {
  /** v, which must reach off the pattern. */
  readonly outer?: Float64Array;
}

/** The entries of v vᵀ on the pattern, and its norm off it. */
export function outerOnPattern({
  starts,
  indices,
  outer: v,
}: SlackShape): { entries: Float64Array; normOff: number } | undefined {
  if (!v) return undefined;
  const entries = new Float64Array(indices.length);
  const squares = v.map((value) => value * value);
  const rest = squares.slice();
  let sum = 0;
  for (let i = 0; i < v.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      entries[k] = v[i] * v[indices[k]];
      rest[indices[k]] = 0;
    }
    // Subtracting the pattern's part from ‖v‖⁴ could cancel.
    for (let j = 0; j < v.length; j++) sum += squares[i] * rest[j];
    rest.set(squares);
  }
  return { entries, normOff: Math.sqrt(sum) };
}
