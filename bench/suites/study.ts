import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { parse } from '../../src/formats/parse.js';
import { Solver } from '../../src/solver/solve.js';
import { studyCsv } from '../../src/study/csv.js';
import { degreeFigure, profileFigure } from '../../src/study/figures.js';
import { expandGrid, type Variant, variantLabel } from '../../src/study/grid.js';
import { studyReport } from '../../src/study/report.js';
import { runGrid, type Study } from '../../src/study/run.js';
import { costs, geometricMean, iterationCost } from '../../src/study/statistics.js';
import { publicFile, reference } from '../../test/support/shared.js';
import { printTable } from '../table.js';

export const description =
  'iterations by algorithm and barrier degree, for docs/study.md: [--out FOLDER] [SET/NAME...]';

const SETS = {
  netlib:
    'afiro sc50a sc205 adlittle scagr7 share1b share2b lotfi recipe israel bore3d brandy sctap1 scsd1 e226 bandm ' +
    'scfxm1 grow7 agg capri ship04s scrs8',
  sdplib:
    'truss1 truss2 truss3 truss4 truss7 control1 control2 theta1 theta2 qap5 qap6 hinf1 hinf2 mcp100 mcp124-1 gpp100',
  dimacs: 'minphase truss5 nb copo14 qssp30',
};

const degrees = (...qs: number[]): string[] => qs.map((q) => `gamma:1,${q}`);

const VARIANTS = [
  expandGrid({ algorithms: ['dynamic'], kernels: ['default', ...degrees(1, 1.5, 2, 3)] }),
  expandGrid({ algorithms: ['large-update'], kernels: degrees(1, 2, 3, 5) }),
  expandGrid({ algorithms: ['large-update'], kernels: degrees(1, 2, 3), thetas: [0.95] }),
  expandGrid({ algorithms: ['adaptive', 'predictor-corrector', 'infeasible'], kernels: degrees(1, 2, 3) }),
].flatMap(({ variants }) => variants);

/** Each variant against the log barrier in the same algorithm, on the problems that both solve. */
function againstLog(study: Study, variant: Variant): (string | number)[] {
  const label = variantLabel({ ...variant, kernel: 'log' });
  const log = costs(study, VARIANTS.find((other) => variantLabel(other) === label) as Variant);
  const own = costs(study, variant);
  const pairs = [...own].flatMap(([problem, count]) => {
    const base = log.get(problem);
    return base ? [{ problem, ratio: count / base }] : [];
  });
  const mean = (prefix: string): string =>
    geometricMean(pairs.filter(({ problem }) => problem.startsWith(prefix)).map(({ ratio }) => ratio)).toFixed(2);
  const tally = [-1, 0, 1].map((sign) => pairs.filter(({ ratio }) => Math.sign(ratio - 1) === sign).length);
  const iterations = geometricMean([...own.values()]).toFixed(1);
  return [variantLabel(variant), own.size, iterations, ...[...Object.keys(SETS), ''].map(mean), tally.join(' / ')];
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: { out: { type: 'string' } }, allowPositionals: true });
  const all = Object.entries(SETS).flatMap(([set, names]) => names.split(' ').map((name) => `${set}/${name}`));
  const sources = (positionals.length > 0 ? positionals : all).map((name) => ({
    name,
    load: () => parse(readFileSync(publicFile(reference(name).file))),
  }));
  const solver = new Solver({ backend: 'cpu', threads: 1 });
  // A fixed kernel implies Nesterov-Todd scaling, so dynamic's own choice of q is measured under it too.
  const levelled: Pick<Solver, 'solve'> = {
    solve: (problem, options) =>
      solver.solve(problem, options?.algorithm === 'dynamic' ? { ...options, scaling: 'nt' } : options),
  };
  const interrupt = new AbortController();
  process.once('SIGINT', () => interrupt.abort());
  const study = await runGrid(levelled, sources, VARIANTS, {
    tolerance: 1e-6,
    maxIterations: 200,
    signal: interrupt.signal,
    onProgress: (done, _, next) => done % VARIANTS.length === 0 && console.error(next.split(':')[0]),
  }).finally(() => solver.close());

  publish(study, values.out);
}

function publish(study: Study, folder?: string): void {
  printTable(
    ['variant', 'solved', 'iterations', ...Object.keys(SETS), 'all', 'fewer / same / more'],
    VARIANTS.map((variant) => againstLog(study, variant)),
  );
  if (folder === undefined) return;
  const shown = VARIANTS.filter(({ algorithm, theta }) => algorithm === 'dynamic' || theta !== undefined);
  const files = {
    'study.html': studyReport(study),
    'study.csv': studyCsv(study),
    'degree.svg': degreeFigure(study, 'Iterations by barrier degree') ?? '',
    'profile.svg': profileFigure({ ...study, variants: shown }, iterationCost, 'Performance profile by iterations'),
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}
