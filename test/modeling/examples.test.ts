import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, root } from '../support/command.js';

/** The numbers that follow each label, known in closed form. */
const answers = {
  'custom-kernel.mjs': { custom: [Math.sqrt(5)], log: [Math.sqrt(5)] },
  'lyapunov.mjs': { 'P[0]': [1.25, 0.25], 'P[1]': [0.25, 0.25] },
  'max-cut.mjs': { bound: [12.5], cut: [12] },
  'portfolio.mjs': { return: [0.07315], weights: [0.0828, 0.588, 0.3293], 'price of risk': [Math.hypot(0.4, 0.35)] },
  'sum-of-squares.mjs': { bound: [-27], minimizer: [2] },
};

test.each(readdirSync(join(root, 'examples')).filter((file) => file.endsWith('.mjs')))('%s', async (file) => {
  const { code, stdout, stderr } = await launch(process.execPath, [join(root, 'examples', file)]);
  expect(code, stderr).toBe(0);
  const printed = Object.fromEntries(stdout.split('\n').map((line) => line.split(': ')));
  for (const [label, numbers] of Object.entries(answers[file])) {
    const words = printed[label].split(' ');
    for (const [k, number] of numbers.entries()) expect(Math.abs(words[k] - number), label).toBeLessThan(1e-3);
  }
});
