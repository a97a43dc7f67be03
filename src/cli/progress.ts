import type { Block, Problem } from '../problem/problem.js';
import type { Iteration } from '../results/result.js';
import type { RunOptions } from '../solver/options.js';
import type { OutputFlags } from './flags.js';
import { log, plural, scientific } from './terminal.js';

type Column = [title: string, width: number, cell: (iteration: Iteration) => string];

const short = (value: number): string => (Number.isFinite(value) ? scientific(value, 1) : '-');
const fixed = (value: number, digits: number): string => (Number.isFinite(value) ? value.toFixed(digits) : '-');

const COLUMNS: Column[] = [
  ['iter', 4, ({ iteration }) => `${iteration}`],
  ['objective', 15, ({ objective }) => scientific(objective, 7)],
  ['dual objective', 15, ({ dualObjective }) => scientific(dualObjective, 7)],
  ['gap', 8, ({ gap }) => short(gap)],
  ['p.res', 8, ({ primalResidual }) => short(primalResidual)],
  ['d.res', 8, ({ dualResidual }) => short(dualResidual)],
  ['prox', 8, ({ proximity }) => short(proximity)],
  ['q', 4, ({ q }) => fixed(q, 1)],
  ['p.step', 6, ({ primalStep }) => fixed(primalStep, 3)],
  ['d.step', 6, ({ dualStep }) => fixed(dualStep, 3)],
  ['bits', 4, ({ bits }) => fixed(bits, 0)],
  ['time', 7, ({ seconds }) => `${seconds.toFixed(2)}s`],
];

const row = (cell: (column: Column) => string): string =>
  COLUMNS.map((column) => cell(column).padStart(column[1])).join(' ');

/** The callbacks that write the solver's notes, and a line per iteration, to standard error. */
export function progress({ quiet }: OutputFlags): Pick<RunOptions, 'onIteration' | 'onMessage'> {
  if (quiet) return {};
  let started = false;
  return {
    onMessage: log,
    onIteration(iteration): void {
      if (!started) log(row(([title]) => title));
      started = true;
      log(row(([, , cell]) => cell(iteration)));
    },
  };
}

function describeBlocks(blocks: readonly Block[]): string {
  const kinds = new Map<Block['kind'], { count: number; total: number; largest: number }>();
  for (const { kind, size } of blocks) {
    const { count = 0, total = 0, largest = 0 } = kinds.get(kind) ?? {};
    kinds.set(kind, { count: count + 1, total: total + size, largest: Math.max(largest, size) });
  }
  const parts = [...kinds].map(([kind, { count, total, largest }]) => {
    const size = total === count * largest ? `${largest}` : `up to ${largest}`;
    if (kind === 'semidefinite') return `${plural(count, 'semidefinite block')} of order ${size}`;
    if (kind === 'second-order' || kind === 'rotated') return `${plural(count, `${kind} cone`)} of size ${size}`;
    return `${total} ${kind}`;
  });
  return parts.join(', ') || 'none';
}

export const describeProblem = ({ sense, variables, constraints, A }: Problem): string =>
  `${sense}imize; variables: ${describeBlocks(variables)}; constraints: ${describeBlocks(constraints)}; ` +
  plural(A.values.length, 'nonzero');
