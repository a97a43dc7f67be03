import { COLUMNS, row, solveSet, tally, USAGE } from '../public-sets.js';
import { printTable } from '../table.js';

export const description = `Checked certificates on the infeasible Netlib problems ${USAGE}`;

export async function run(args: string[]): Promise<void> {
  const outcomes = await solveSet('netlib-infeasible', args);
  printTable(COLUMNS, outcomes.map(row));
  console.log(tally(outcomes));
}
