/** Presolve: exact restatements of a standard form, one file each, applied in turn and undone in reverse. */
import type { DenseKernels } from '../algebra/dense-kernels.js';
import type { Point, Reduction, StandardForm } from '../restate/standard-form.js';
import { chooseForm } from './choose-form.js';
import { dependentRows } from './dependent-rows.js';
import type { Draft, Step } from './draft/step.js';
import { emptyColumns } from './empty-columns.js';
import { draft, emptyRows, hasWitness } from './empty-rows.js';
import { facialReduction } from './facial-reduction.js';
import { fixedVariables } from './fixed-variables.js';
import { freeSingletons } from './free-singletons.js';
import { splitBlocks } from './split-blocks.js';
import { splitPairs } from './split-pairs.js';

type Reducer = (form: Draft, kernels: DenseKernels) => Step | undefined;

/** Each of these may open the way for the others. */
const REPEATED: Reducer[] = [splitBlocks, splitPairs, freeSingletons, fixedVariables, emptyColumns, facialReduction];
/** Each reduction follows its own chains to the end, so later rounds find little. */
const MAX_ROUNDS = 6;

/**
 * The result may have no rows or no variables. If it has an empty row, that reads 0 = β with β ≠ 0, and the ray
 * y = sign(β) in that row proves it infeasible. The summary is empty if nothing was done.
 */
export function presolve(original: StandardForm, kernels: DenseKernels): Reduction & { summary: string } {
  let form = draft(original);
  const undos: Step['undo'][] = [];
  const counts = new Map<string, number>();
  const record = (step: Step | undefined): void => {
    if (!step) return;
    form = step.form;
    undos.unshift(step.undo);
    if (step.found) counts.set(step.found[0], (counts.get(step.found[0]) ?? 0) + step.found[1]);
  };
  const apply = (reduce: Reducer): boolean => {
    const step = hasWitness(form) ? undefined : reduce(form, kernels);
    record(step);
    if (step) record(emptyRows(form));
    return step !== undefined;
  };
  const simplify = (): void => {
    for (let round = 0; round < MAX_ROUNDS && REPEATED.filter(apply).length > 0; round++);
    apply(dependentRows);
  };

  record(emptyRows(form));
  simplify();
  const dualized = apply(chooseForm);
  if (dualized) simplify();
  if (undos.length === 0) return { form: original, dualized, undo: (point) => point, summary: '' };

  const { cones, A, b, c, offset } = form;
  const notes = [...counts].map(([label, count]) => `${label}: ${count}`);
  if (dualized) notes.push('dual form');
  if (hasWitness(form)) notes.push('the rows contradict each other');
  const size = ({ rows, columns }: StandardForm['A']): string => `${rows}×${columns}`;
  return {
    form: { cones, A, b, c, offset },
    dualized,
    undo: (point, ray) => undos.reduce<Point>((partial, undo) => undo(partial, ray), { ...point, y: point.y.slice() }),
    summary: `${size(original.A)} to ${size(A)}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`,
  };
}
