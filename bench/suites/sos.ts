import { COLUMNS, row, solveSet, tally, USAGE } from '../public-sets.js';
import { printTable } from '../table.js';

export const description = `Polynomial problems with no interior ${USAGE}`;

export async function run(args: string[]): Promise<void> {
  const outcomes = await solveSet('sos', args);
  printTable(COLUMNS, outcomes.map(row));
  console.log(tally(outcomes));
}
