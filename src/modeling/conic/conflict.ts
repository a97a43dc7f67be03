import type { Culprit } from '../../results/result.js';
import type { Compiled, Stated } from './compile.js';
import { Unknown } from './unknown.js';

/** By its name, or else in print. */
function labelOf({ condition, statement, name }: Stated, row?: number): string {
  const [suffix, text] = (row !== undefined && statement.describeRow?.(row)) || ['', condition.toString()];
  return name === undefined ? text : name + suffix;
}

/** Puts a conflict in the model's terms. What only serves to state a function or a sum of squares is left out. */
export function interpret(
  { variables, constraints }: Compiled,
  conflict: readonly Culprit[],
  infeasible: boolean,
): Culprit[] {
  const restate = (culprit: Culprit): Culprit[] => {
    const { bound: _, ...unsided } = culprit;
    const { list, block, index } = culprit;
    const stated = list === 'constraints' ? constraints[block] : infeasible && variables[block].stated;
    if (stated) return [{ ...unsided, label: labelOf(stated, index) }];
    const variable = list === 'variables' && variables[block].variable;
    return variable instanceof Unknown && variable.declaration.model
      ? [{ ...culprit, label: variable.label(index) }]
      : [];
  };
  const kept = conflict.flatMap(restate);
  return kept.map((culprit) => ({ ...culprit, share: culprit.share / kept[0].share }));
}
