import { InputError } from '../../errors.js';
import { untilChange, type Variable } from '../affine/affine.js';
import type { Grid } from '../affine/grid.js';
import { INSPECT } from '../affine/print.js';
import type { Cone } from './cone.js';
import { type Outcome, UNSOLVED } from './unknown.js';

/** A constraint as a cone, and the way back from that cone to the user's terms. */
export interface Statement extends Cone {
  /** The variable that the rows are all of, where that is known without making them. */
  readonly whole?: Variable;
  /** The constraint's dual, from its block's. */
  dual(multipliers: Float64Array): unknown;
  /** What follows the constraint's name to point at one row, and that row in print. */
  describeRow?(row: number): [suffix: string, text: string];
}

/** What stands behind every `Constraint`. */
export abstract class Condition {
  outcome: Outcome<{ statement: Statement; multipliers: Float64Array }> = UNSOLVED;
  /** At the parameters' present values. Throws if they make the constraint one that cannot be stated. */
  readonly statement: () => Statement = untilChange(() => this.state());

  /** Everything that the constraint is a condition on. */
  abstract readonly grids: readonly Grid[];

  protected abstract state(): Statement;

  abstract toString(): string;

  get dual(): unknown {
    const { statement, multipliers } = this.solved();
    return statement.dual(multipliers);
  }

  protected solved(): { statement: Statement; multipliers: Float64Array } {
    if ('found' in this.outcome) return this.outcome.found;
    throw new InputError(`this constraint has no dual value: ${this.outcome.reason}`);
  }

  [INSPECT](): string {
    return this.toString();
  }
}
