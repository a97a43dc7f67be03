import { InputError } from '../../errors.js';
import { type Affine, VARIABLE, type Variable } from '../affine/affine.js';
import { gridsOf } from '../affine/complex.js';
import { type Grid, View } from '../affine/grid.js';
import { Atom } from './atom.js';
import { Unknown } from './unknown.js';

export const foreign = (name = 'a variable'): InputError => new InputError(`${name} belongs to another model`);

/** Keeps other models' variables out of one. */
export class Ownership {
  /** Functions whose operands have passed. */
  private readonly cleared = new WeakSet<Variable>();

  constructor(private readonly model: object) {}

  require(root: Grid): void {
    const met = new Set<Variable>();
    const meet = (entry: Affine): void => {
      if (!(entry.holds & VARIABLE)) return;
      for (const { variable } of entry.flatten().parts) if (variable) met.add(variable);
    };
    const search = (grid: Grid): void => {
      if (grid instanceof View) met.add(grid.variable);
      else if (!grid.numbers) grid.visit(meet);
    };
    search(root);
    for (const variable of met) {
      if (variable instanceof Atom && !this.cleared.has(variable))
        variable.definition.operands.flatMap(gridsOf).forEach(search);
      if (variable instanceof Unknown && (variable.declaration.model ?? this.model) !== this.model)
        throw foreign(variable.declaration.name);
    }
    for (const variable of met) this.cleared.add(variable);
  }
}
