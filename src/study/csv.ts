import { answerError } from '../verify/verifier.js';
import { printable } from './markup.js';
import type { Run, Study } from './run.js';
import { kernelFamily } from './statistics.js';

type Cell = string | number | undefined;

export const errorOf = ({ result }: Run): number | undefined => result && answerError(result);

const COLUMNS: Record<string, (run: Run) => Cell> = {
  problem: (run) => run.problem,
  algorithm: (run) => run.variant.algorithm,
  kernel: (run) => run.variant.kernel ?? 'default',
  q: (run) => kernelFamily(run.variant.kernel)?.q,
  theta: (run) => run.variant.theta,
  tau: (run) => run.variant.tau,
  step: (run) => run.variant.step ?? 'search',
  status: (run) => run.result?.status ?? 'error',
  iterations: (run) => run.result?.iterations,
  iteration_bound: (run) => run.result?.iterationBound,
  objective: (run) => run.result?.objective,
  error: errorOf,
  seconds: (run) => run.result?.seconds,
  backend: (run) => run.result?.backend,
  note: (run) => run.note,
};

/** RFC 4180. Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function field(cell: Cell): string {
  if (typeof cell !== 'string') return Number.isFinite(cell) ? String(cell) : '';
  const text = printable(cell).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row for each run. */
export function studyCsv({ runs }: Study): string {
  const rows = runs.map((run) => Object.values(COLUMNS).map((column) => field(column(run))));
  return [Object.keys(COLUMNS), ...rows].map((row) => `${row.join(',')}\n`).join('');
}
