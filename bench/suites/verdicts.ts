import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { BackendName } from '../../src/backends/options.js';
import { parse } from '../../src/formats/parse.js';
import { solve } from '../../src/solver/solve.js';
import { verdictOf } from '../../test/solver/disguises.js';
import { hasPublicData, publicFile } from '../../test/support/shared.js';
import { USAGE } from '../public-sets.js';
import { printTable } from '../table.js';

export const description = `Statuses and objectives of the application models ${USAGE}`;

export async function run(args: string[]): Promise<void> {
  if (!hasPublicData) throw new Error('the application models were not found in ../shared/data');
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { backend: { type: 'string' } } });
  const [, ...lines] = readFileSync(publicFile('models/expected.tsv'), 'utf8').trim().split('\n');
  const counts = { right: 0, undecided: 0, wrong: 0 };
  const rows: (string | number)[][] = [];
  for (const [file, status, objective] of lines.map((line) => line.split('\t'))) {
    const [name] = file.split('.');
    if (positionals.length > 0 && !positionals.includes(name)) continue;
    const problem = await parse(readFileSync(publicFile(`models/${file}`)));
    const result = await solve(problem, { backend: values.backend as BackendName | undefined });
    const verdict = verdictOf(result, status, Number.parseFloat(objective));
    counts[verdict]++;
    rows.push([name, result.status, verdict, result.iterations, result.violation.toExponential(1), result.seconds]);
  }
  printTable(['Model', 'Status', 'Verdict', 'Iterations', 'Violation', 'Seconds'], rows);
  console.log(`${counts.right} of ${rows.length} right, ${counts.undecided} undecided, ${counts.wrong} wrong.`);
  if (counts.wrong > 0) process.exitCode = 1;
}
