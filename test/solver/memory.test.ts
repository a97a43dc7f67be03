import { expect, test } from 'vitest';
import { launch, root } from '../support/command.js';

const script = (backend) => `
  import { maxCutProblem, randomGraph, solve } from 'selfreg';
  const problem = maxCutProblem(randomGraph(60, 0.3, 1));
  const held = [];
  for (let k = 1; k <= 200; k++) {
    await solve(problem, { backend: '${backend}', threads: 1, maxIterations: 3 });
    if (k % 100 > 0) continue;
    for (let pass = 0; pass < 3; pass++) await new Promise((resolve) => setTimeout(resolve, 10, gc()));
    const { heapUsed, external } = process.memoryUsage();
    held.push(heapUsed + external);
  }
  console.log(held[1] - held[0]);
`;

// One solve holds about 1 MB, so a leak would show as 100 MB.
test.each(['cpu', 'wasm'])('memory is flat over 200 solves on %s', async (backend) => {
  const { stdout, stderr } = await launch(
    process.execPath,
    ['--expose-gc', '--input-type=module', '-e', script(backend)],
    { cwd: root },
  );
  expect(stderr).toBe('');
  expect(Number.parseInt(stdout, 10)).toBeLessThan(3e6);
});
