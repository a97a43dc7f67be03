import { parseArgs } from 'node:util';
import type { BackendName } from '../../src/backends/options.js';
import { Solver } from '../../src/solver/solve.js';
import { CONES, disguised, verdictOf } from '../../test/solver/disguises.js';
import { printTable } from '../table.js';

export const description = 'Planted verdicts in other units and wordings [CASES] [--first SEED] [--backend B]';

export async function run(args: string[]): Promise<void> {
  const options = { backend: { type: 'string' }, first: { type: 'string', default: '1' } } as const;
  const { values, positionals } = parseArgs({ args, allowPositionals: true, options });
  const solver = new Solver({ backend: values.backend as BackendName | undefined, threads: 1 });
  const counts = Object.fromEntries(CONES.map((cone) => [cone, { right: 0, undecided: 0, wrong: 0 }]));
  const first = Number(values.first);
  for (let seed = first; seed < first + Number(positionals[0] ?? 2400); seed++) {
    const { problem, status, objective, cone, disguises } = disguised(seed);
    const result = await solver.solve(problem);
    const verdict = verdictOf(result, status, objective);
    counts[cone][verdict]++;
    if (verdict !== 'right')
      console.error(`${seed}: ${verdict}, ${result.status} for ${status}, with ${disguises.join(', ')}`);
    if (verdict === 'wrong') process.exitCode = 1;
  }
  solver.close();
  printTable(
    ['Cone', 'Right', 'Undecided', 'Wrong'],
    CONES.map((cone) => [cone, ...Object.values(counts[cone])]),
  );
}
