import { renderChart } from './chart.js';
import { variantLabel } from './grid.js';
import type { Study } from './run.js';
import { type Cost, iterationsAgainstDegree, performanceProfiles } from './statistics.js';

/** Counts that differ by more than this factor get a logarithmic axis. */
const WIDE = 8;
const isWide = (counts: number[]): boolean => Math.max(...counts) > WIDE * Math.min(...counts);

export function profileFigure(study: Study, cost: Cost, title: string): string {
  return renderChart({
    title,
    x: { label: 'within this factor of the best', log: true },
    y: { label: 'problems solved, %' },
    series: performanceProfiles(study, cost),
    shape: 'steps',
  });
}

/** Undefined if no kernel with a barrier degree solved anything. */
export function degreeFigure(study: Study, title: string): string | undefined {
  const series = iterationsAgainstDegree(study);
  if (series.length === 0) return undefined;
  const y = { label: 'iterations, geometric mean', log: true };
  return renderChart({ title, x: { label: 'barrier degree q' }, y, series, shape: 'dots' });
}

export function convergenceFigure(study: Study, problem: string): string {
  const runs = study.runs.filter((run) => run.problem === problem);
  return renderChart({
    title: problem,
    x: { label: 'iteration', log: isWide(runs.flatMap(({ result }) => result?.iterations || [])) },
    y: { label: 'largest of gap and residuals', log: true },
    series: runs.map(({ variant, curve }) => ({ label: variantLabel(variant), points: curve })),
  });
}
