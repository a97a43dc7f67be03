import { describe, expect, it } from 'vitest';
import { presolve } from '../../src/presolve/index.js';
import { normal, seededRandom } from '../../src/random.js';
import { combination, errorOf, expectRefuted, formOf, kernels, point, type Row, through } from './forms.js';

type Random = () => number;
const pick = (random: Random, count: number) => Math.floor(random() * count);
const list = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));
const shuffled = <T>(random: Random, items: T[]) =>
  items
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);

/** Flow conservation on a square grid: the rows add up to zero. */
function gridRows(side: number) {
  const rows = list(side * side, (): Row => ({}));
  let arc = 0;
  for (let node = 0; node < rows.length; node++) {
    for (const other of [(node + 1) % side ? node + 1 : rows.length, node + side]) {
      if (other >= rows.length) continue;
      rows[node][arc] = 1;
      rows[other][arc++] = -1;
    }
  }
  return { rows, n: arc };
}

/** Independent rows over n columns. */
const BASES: Record<string, (random: Random) => { rows: Row[]; n: number }> = {
  dense: (random) => ({ rows: list(30, () => ({ ...list(300, () => normal(random)) })), n: 300 }),
  'nearly square': (random) => ({ rows: list(40, () => ({ ...list(43, () => normal(random)) })), n: 43 }),
  sparse: (random) => ({
    rows: list(200, (i) =>
      Object.fromEntries([i, ...list(5, () => pick(random, 300))].map((j) => [j, normal(random)])),
    ),
    n: 300,
  }),
  network: () => {
    const { rows, n } = gridRows(12);
    return { rows: rows.slice(1), n };
  },
};

/** All in one second-order cone, so that no other reduction applies. */
function feasibleForm(random: Random, rows: Row[], n: number) {
  const x = list(n, (j) => (j === 0 ? Math.sqrt(n) : random()));
  const at = point(x, new Array(rows.length).fill(0), new Array(n).fill(0));
  return { form: through({ secondOrder: [n] }, rows, at), at };
}

describe.each(Object.keys(BASES))('%s rows', (kind) => {
  describe.each([0, 8])('scaled by 1e±%i', (reach) => {
    function redundant(seed: number, extra: number) {
      const random = seededRandom(seed);
      const { rows, n } = BASES[kind](random);
      const mixes = list(extra, (k) =>
        Object.fromEntries(list(1 + (k % 4), () => [pick(random, rows.length), normal(random)])),
      );
      const all = [...rows, ...mixes.map((weights) => combination(rows, weights))];
      const scaled = all.map((_, i) => combination(all, { [i]: 10 ** (reach * (pick(random, 3) - 1)) }));
      const last = scaled[scaled.length - 1];
      const mixed = shuffled(random, scaled);
      return {
        ...feasibleForm(random, mixed, n),
        rank: rows.length,
        spare: mixed.indexOf(last),
        size: Math.hypot(...Object.values(last)),
      };
    }
    const SEEDS = list(8, (seed) => seed);

    it.each(SEEDS)('are all kept if independent (seed %i)', (seed) => {
      const { form } = redundant(seed, 0);
      expect(presolve(form, kernels).form).toBe(form);
    });

    it.each(SEEDS)('are cut to their rank (seed %i)', (seed) => {
      const { form, at, rank } = redundant(seed, 3 + 3 * seed);
      const { form: reduced, undo } = presolve(form, kernels);
      expect(reduced.A.rows).toBe(rank);
      expect(errorOf(form, undo({ ...at, y: new Float64Array(rank) }, false))).toBeLessThan(1e-14);
    });

    it.each(SEEDS)('give a certificate if they contradict each other (seed %i)', (seed) => {
      const { form, spare, size } = redundant(seed, 3 + seed);
      form.b[spare] += size;
      expectRefuted(form, presolve(form, kernels));
    });
  });
});

it('keeps the largest of duplicate rows', () => {
  const rows = [1e-8, 1e8, -3].map((factor) => ({ 0: factor, 1: factor / 3 }));
  expect([...presolve(formOf({ secondOrder: [2] }, rows, [1e-8, 1e8, -3]), kernels).form.b]).toEqual([1e8]);
});

it.each([
  [
    'that differ by 1e-9',
    [
      { 0: 1, 1: 1 },
      { 0: 1, 1: 1 + 1e-9 },
    ],
  ],
  [
    'that differ only in small entries',
    [
      { 0: 1e13, 1: 1 },
      { 0: 1e13, 2: 1 },
      { 1: 1, 2: 1 },
    ],
  ],
])('keeps rows %s', (_, rows) => {
  const form = formOf({ secondOrder: [3] }, rows as Row[], [1, 2, 3].slice(0, rows.length));
  expect(presolve(form, kernels).form).toBe(form);
});

it('finds the one relation among the 90,000 rows of a network', () => {
  const { rows, n } = gridRows(300);
  const { form } = feasibleForm(seededRandom(1), rows, n);
  expect(presolve(form, kernels).form.A.rows).toBe(rows.length - 1);
});
