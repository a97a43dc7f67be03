import { errorOf } from './csv.js';
import { convergenceFigure, degreeFigure, profileFigure } from './figures.js';
import { variantLabel } from './grid.js';
import { escapeMarkup } from './markup.js';
import type { Run, Study } from './run.js';
import { geometricMean, iterationCost, problemNames, ratios, timeCost } from './statistics.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem }
svg { display: block; max-width: 100%; height: auto; margin: 1rem 0 }
.table { overflow-x: auto }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums }
th, td { padding: .15rem .8rem; border-bottom: 1px solid #e2e2e2; text-align: right }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
summary { cursor: pointer; overflow-wrap: anywhere }
li { overflow-wrap: anywhere }`;

const element = (tag: string, text: string): string => `<${tag}>${escapeMarkup(text)}</${tag}>`;

function table([header, ...rows]: string[][]): string {
  const row = (tag: string, cells: string[]): string => `<tr>${cells.map((cell) => element(tag, cell)).join('')}</tr>`;
  return `<div class="table"><table>${row('th', header)}\n${rows.map((cells) => row('td', cells)).join('\n')}</table></div>`;
}

const shown = (value: number | undefined, format: (value: number) => string = String): string =>
  value !== undefined && Number.isFinite(value) ? format(value) : '-';

/** A header, then one row for each variant. The ratios are geometric means over the problems that it solved. */
export function summaryRows(study: Study): string[][] {
  const [iterations, times] = [ratios(study, iterationCost), ratios(study, timeCost)];
  const mean = (values: number[]): string => shown(geometricMean(values), (value) => value.toFixed(2));
  return [
    ['variant', 'solved', 'fewest iterations', 'iterations / best', 'time / best'],
    ...study.variants.map((variant, k) => [
      variantLabel(variant),
      `${iterations[k].length} of ${study.runs.filter((run) => run.variant === variant).length}`,
      String(iterations[k].filter((ratio) => ratio === 1).length),
      mean(iterations[k]),
      mean(times[k]),
    ]),
  ];
}

function runRows(runs: Run[]): string[][] {
  return [
    ['variant', 'status', 'iterations', 'bound', 'objective', 'error', 'seconds'],
    ...runs.map((run) => [
      variantLabel(run.variant),
      run.result?.status ?? 'error',
      shown(run.result?.iterations),
      shown(run.result?.iterationBound),
      shown(run.result?.objective, (value) => value.toPrecision(9)),
      shown(errorOf(run), (value) => value.toExponential(1)),
      shown(run.result?.seconds, (value) => value.toFixed(3)),
    ]),
  ];
}

/** Everything that was asked for and has no result. */
export function omissions({ runs, unreadable }: Study): string[] {
  const refused = runs.filter(({ note }) => note !== undefined);
  return [
    ...unreadable,
    ...refused.map(({ problem, variant, note }) => `${problem}: ${variantLabel(variant)}: ${note}`),
  ];
}

/** One HTML page that loads nothing and runs no script. `notes` join the list of what was left out. */
export function studyReport(study: Study, notes: string[] = []): string {
  const problems = problemNames(study);
  const missing = [...notes, ...omissions(study)];
  const devices = new Set(study.runs.flatMap(({ result }) => (result ? `${result.backend} (${result.adapter})` : [])));
  const details = (problem: string, index: number): string =>
    `<details${index < 3 ? ' open' : ''}>${element('summary', problem)}\n${convergenceFigure(study, problem)}` +
    `${table(runRows(study.runs.filter((run) => run.problem === problem)))}</details>`;
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>selfreg study</title><style>${STYLE}</style></head><body>`,
    element('h1', 'selfreg study'),
    element(
      'p',
      `Problems: ${problems.length}. Variants: ${study.variants.length}. Back end: ${[...devices].join(', ') || 'none'}. ` +
        'A run counts as solved if it is optimal or certifies infeasibility. An iteration is one factorization. ' +
        'The ratios are geometric means over the problems that a variant solved.',
    ),
    table(summaryRows(study)),
    missing.length > 0 ? `<h2>Left out</h2><ul>${missing.map((note) => element('li', note)).join('\n')}</ul>` : '',
    element('h2', 'Performance profiles'),
    element(
      'p',
      'Higher is better. The left edge shows how often a variant is best, and the right how often it succeeds.',
    ),
    profileFigure(study, iterationCost, 'By iterations'),
    profileFigure(study, timeCost, 'By time, without setup'),
    element('h2', 'Iterations against q'),
    element(
      'p',
      'Each line covers the problems that it solved at every q, counted in brackets. q = 1 is the log barrier.',
    ),
    degreeFigure(study, 'Iterations by barrier degree') ??
      element('p', 'No kernel with a barrier degree solved a problem.'),
    element('h2', 'Convergence'),
    ...problems.map(details),
    '</body></html>\n',
  ].join('\n');
}
