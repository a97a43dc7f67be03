import { expect, test } from 'vitest';
import { fuzz, targets } from './fuzz.js';

test.each(Object.entries(targets()))('mutated %s files give a result or an input error', async (_, target) => {
  const { accepted, refused } = await fuzz(target, 600);
  expect(accepted).toBeGreaterThan(0);
  expect(refused).toBeGreaterThan(0);
});
