import { spawnSync } from 'node:child_process';
import { publicFile } from '../../test/support/shared.js';
import { isInstalled } from '../contenders.js';
import { median } from '../measure.js';
import { COLUMNS, row, solveSet, tally, total, USAGE } from '../public-sets.js';
import { printTable } from '../table.js';

export const description = `The Netlib linear problems, timed beside clp -barrier ${USAGE}`;

export async function run(args: string[]): Promise<void> {
  const outcomes = await solveSet('netlib', args);
  const hasClp = isInstalled('clp');
  const startup = hasClp ? median([0, 1, 2, 3, 4].map(() => timeClp('-quit'))) : 0;
  const clp = outcomes.map(({ reference }) =>
    hasClp ? timeClp(publicFile(reference.file), '-barrier') - startup : Number.NaN,
  );
  printTable(
    [...COLUMNS, 'clp seconds'],
    outcomes.map((outcome, k) => [...row(outcome), clp[k]]),
  );
  console.log(tally(outcomes));
  const ours = total(outcomes.map(({ seconds }) => seconds));
  if (!hasClp) console.log(`${ours.toFixed(1)} s in all. clp is not installed, and is left out.`);
  else
    console.log(
      `${ours.toFixed(1)} s in all, ${(ours / total(clp)).toFixed(2)} times clp's ${total(clp).toFixed(1)} s. Both read the files; neither pays for starting.`,
    );
}

function timeClp(...args: string[]): number {
  const began = performance.now();
  const { error } = spawnSync('clp', args, { stdio: 'ignore' });
  if (error) throw error;
  return (performance.now() - began) / 1000;
}
