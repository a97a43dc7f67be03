import { solve } from '../../src/solver/solve.js';
import { band, sparseInequality } from '../../test/presolve/sparse-inequality.js';
import { count, median } from '../measure.js';
import { printTable } from '../table.js';

export const description =
  'An iteration on a banded matrix inequality, by its order [ORDER ..., default 400 1600 4000]';

const WIDTH = 3;
const VARIABLES = 100;

async function measure(order: number) {
  const times: number[] = [];
  let cliques = '-';
  const { status, iterations, seconds } = await solve(sparseInequality(order, band(order, WIDTH), VARIABLES, 1), {
    backend: 'cpu',
    threads: 1,
    onIteration: (iteration) => times.push(iteration.seconds),
    onMessage(message) {
      cliques = /cliques: (\d+)/.exec(message)?.[1] ?? cliques;
    },
  });
  if (status !== 'optimal') process.exitCode = 1;
  return { cliques, status, iterations, seconds, each: median(times.slice(1).map((time, k) => time - times[k])) };
}

export async function run(args: string[]): Promise<void> {
  const orders = args.length > 0 ? args.map(count) : [400, 1600, 4000];
  // A cold start would inflate the first time, and so flatter the ratios.
  await measure(orders[0]);
  const rows: (string | number)[][] = [];
  let first: number | undefined;
  for (const order of orders) {
    const { cliques, status, iterations, seconds, each } = await measure(order);
    first ??= each;
    rows.push([order, cliques, status, iterations, seconds, 1000 * each, each / first]);
  }
  printTable(['Order', 'Cliques', 'Status', 'Iterations', 'Seconds', 'Median ms an iteration', 'Ratio'], rows);
}
