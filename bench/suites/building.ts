import { Model } from '../../src/modeling/index.js';
import type { Problem } from '../../src/problem/problem.js';
import { solve } from '../../src/solver/solve.js';
import { printTable } from '../table.js';

export const description =
  'the time and memory to build a model, beside one iteration of its solve [ORDER, default 2000]';

function build(order: number): Problem {
  const model = new Model();
  const X = model.symmetric(order);
  model.constrain([X.succeq(0), X.diag().eq(1)]);
  model.minimize(X.trace());
  return model.toProblem();
}

export async function run(args: string[]): Promise<void> {
  const order = Number(args[0] ?? 2000);
  const started = performance.now();
  const problem = build(order);
  const building = (performance.now() - started) / 1000;
  const megabytes = process.resourceUsage().maxRSS / 1024;
  // Presolve would split this problem into scalars, and leave nothing to iterate on.
  const { iterations, seconds, phases } = await solve(problem, { presolve: false, maxIterations: 3 });
  const iteration = (seconds - phases.setup - phases.verification) / iterations;
  printTable(
    ['Order', 'Build seconds', 'Peak MB after it', 'Seconds an iteration', 'Ratio'],
    [[order, building, megabytes, iteration, building / iteration]],
  );
}
