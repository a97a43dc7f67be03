import { expect, test } from 'vitest';
import { chooseLayout, Share } from '../../src/algebra/cluster/layout.js';

test.each([1, 2, 3, 5])('%i shares hold each index once, in order', (hands) => {
  const shares = Array.from({ length: hands }, (_, hand) => new Share(4, hands, hand));
  const held = shares.map(() => 0);
  for (let index = 0; index < 50; index++) {
    expect(shares.map((share) => share.before(index))).toEqual(held);
    const hand = shares[0].holder(index);
    expect(shares.filter((share) => share.holds(index))).toEqual([shares[hand]]);
    expect(shares[hand].index(held[hand]++)).toBe(index);
  }
});

test.each([
  [8000, 4, 4, 1],
  [500, 4, 2, 2],
  [500, 7, 7, 1],
  [100_000, 256, 32, 8],
  [10_000, 256, 16, 16],
])('order %i on %i ranks takes a grid of %i by %i', (order, ranks, rows, columns) => {
  expect(chooseLayout(order, ranks)).toMatchObject({ rows, columns });
});
