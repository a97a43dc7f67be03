import { readFileSync } from 'node:fs';
import { parse } from '../../src/formats/parse.js';
import { Solver } from '../../src/solver/solve.js';
import { worstError } from '../../src/verify/verifier.js';
import { matchesObjective, publicFile, references } from '../../test/support/shared.js';
import { printTable } from '../table.js';

export const description = 'each public problem with and without presolve (arguments: sets or names)';

const DEFAULT_SETS = ['netlib', 'netlib-infeasible', 'dimacs'];

export async function run(args: string[]): Promise<void> {
  const wanted = args.length > 0 ? args : DEFAULT_SETS;
  const solver = new Solver({ backend: 'cpu' });
  const rows: (string | number)[][] = [];
  for (const reference of references().filter(({ set, name }) => wanted.includes(set) || wanted.includes(name))) {
    const problem = await parse(readFileSync(publicFile(reference.file)));
    const row: (string | number)[] = [`${reference.set}/${reference.name}`];
    for (const presolve of [true, false]) {
      const { status, objective, dimacs, iterations, seconds } = await solver.solve(problem, { presolve });
      const right = status === reference.status && matchesObjective(reference, objective);
      row.push(right ? 'right' : status, status.endsWith('infeasible') ? '' : worstError(dimacs), iterations, seconds);
    }
    rows.push(row);
  }
  solver.close();
  printTable(['problem', ...['with', 'without'].flatMap((name) => [name, 'error', 'iterations', 'seconds'])], rows);
}
