import { packedIndex, packedLength } from '../../src/algebra/packed.js';
import { TripletList } from '../../src/algebra/triplet-list.js';
import type { Problem } from '../../src/problem/problem.js';
import { seededRandom } from '../../src/random.js';

export type Edge = readonly [number, number];

/** The entries within `width` of the diagonal, and on it. */
export const band = (order: number, width: number): Edge[] =>
  Array.from({ length: order }, (_, i) =>
    Array.from({ length: Math.min(i, width) + 1 }, (_, d): Edge => [i, i - d]),
  ).flat();

/** The diagonal and the first `width` columns. */
export const arrow = (order: number, width: number): Edge[] =>
  Array.from({ length: order }, (_, i) => [
    ...Array.from({ length: Math.min(i, width) }, (_, j): Edge => [i, j]),
    [i, i] as const,
  ]).flat();

/** Minimizes the largest eigenvalue t of −F₀ − Σ xₖFₖ with |x| ≤ 1. Each entry is in F₀ and in two other matrices. */
export function sparseInequality(order: number, pattern: Edge[], variables: number, seed: number): Problem {
  const random = seededRandom(seed);
  const bounds = 2 * variables;
  const b = new Float64Array(bounds + packedLength(order)).fill(1, 0, bounds);
  const entries = new TripletList();
  for (let k = 0; k < bounds; k++) entries.add(k, 1 + (k >> 1), k % 2 ? 1 : -1);
  for (let i = 0; i < order; i++) entries.add(bounds + packedIndex(i, i), 0, 1);
  for (const [i, j] of pattern) {
    const row = bounds + packedIndex(i, j);
    b[row] = 4 * random() - 2;
    for (let k = 0; k < 2; k++) entries.add(row, 1 + Math.floor(random() * variables), 2 * random() - 1);
  }
  return {
    sense: 'min',
    variables: [{ kind: 'free', size: 1 + variables }],
    constraints: [
      { kind: 'nonnegative', size: bounds },
      { kind: 'semidefinite', size: order },
    ],
    c: new Float64Array(1 + variables).fill(1, 0, 1),
    constant: 0,
    A: entries.triplets(),
    b,
  };
}
