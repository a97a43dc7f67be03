import { parseArgs } from 'node:util';
import type { BackendName } from '../../src/backends/options.js';
import { randomGraph } from '../../src/modeling/generators.js';
import { maxCutProblem } from '../../src/modeling/max-cut.js';
import { solve } from '../../src/solver/solve.js';
import { count, mean } from '../measure.js';
import { printTable } from '../table.js';

export const description = 'How the time of a max-cut relaxation grows with its order [ORDER ...] [--backend B]';

const ORDERS = [200, 350, 600, 1000, 1400, 2000];
const AVERAGE_DEGREE = 10;

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { backend: { type: 'string', default: 'cpu' } },
  });
  const orders = positionals.length > 0 ? positionals.map(count) : ORDERS;
  const solveOrder = (n: number) =>
    solve(maxCutProblem(randomGraph(n, AVERAGE_DEGREE / n, 1)), { backend: values.backend as BackendName });

  // A cold start would inflate the smallest time, and so flatter the exponent.
  console.log(`On ${(await solveOrder(orders[0])).adapter}.\n`);
  const rows: [number, number, number, string][] = [];
  for (const n of orders) {
    const { seconds, iterations, status } = await solveOrder(n);
    rows.push([n, seconds, iterations, status]);
  }
  printTable(['n', 'Seconds', 'Iterations', 'Status'], rows);
  const exponent = slope(
    rows.map(([n]) => Math.log(n)),
    rows.map(([, seconds]) => Math.log(seconds)),
  );
  if (orders.length > 1) console.log(`By least squares, time grows as n^${exponent.toFixed(2)}.\n`);
}

function slope(x: number[], y: number[]): number {
  const centred = x.map((value) => value - mean(x));
  return mean(centred.map((value, i) => value * y[i])) / mean(centred.map((value) => value * value));
}
