import { packedIndex } from '../algebra/packed.js';
import { InputError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import type { Result } from '../results/result.js';
import type { SolveOptions } from '../solver/options.js';
import { type Solver, solve } from '../solver/solve.js';
import { Affine, type VariableBlock } from './affine.js';
import { gridOf } from './algebra.js';
import { type Compiled, compile, coordinateCount } from './compile.js';
import { type Constraint, Membership } from './constraint.js';
import type { Matrix, Scalar, ScalarLike, Vector } from './expression.js';
import { describe, matrixOf, requireSize } from './grid.js';
import { express, termOf } from './operations.js';

/** Variables, constraints and an objective. Without an objective, solving looks for a feasible point. */
export class Model {
  private sense: Problem['sense'] = 'min';
  private objective = Affine.ZERO;
  private readonly variables: VariableBlock[] = [];
  private readonly constraints = new Map<Membership, string | undefined>();

  scalar(name?: string): Scalar {
    return express({ shape: [], entries: this.declare(1, false, name) });
  }

  vector(length: number, name?: string): Vector {
    return express({ shape: [length], entries: this.declare(length, false, name) });
  }

  /** A symmetric matrix. It is semidefinite only if a constraint says so. */
  symmetric(order: number, name?: string): Matrix {
    const lower = this.declare(order, true, name);
    return express(matrixOf(order, order, (i, j) => lower[packedIndex(i, j)]));
  }

  /** Adds a constraint and returns it, so that its dual can be read after the solve. */
  constrain<C extends Constraint>(constraint: C, name?: string): C {
    if (!(constraint instanceof Membership)) {
      throw new InputError('constrain takes one constraint, made by eq, le, ge, normLe, succeq or preceq');
    }
    for (const row of constraint.rows) this.requireOwn(row);
    this.constraints.set(constraint, checkedName(name));
    return constraint;
  }

  minimize(objective: ScalarLike): void {
    this.setObjective('min', objective);
  }

  maximize(objective: ScalarLike): void {
    this.setObjective('max', objective);
  }

  toProblem(): Problem {
    return this.compile().problem;
  }

  /** Solves, with a `Solver` to reuse if one is given. Values and duals can then be read, unless the status is infeasible. */
  async solve(options?: SolveOptions, solver?: Solver): Promise<Result> {
    const { problem, distribute } = this.compile();
    const result = await (solver ? solver.solve(problem, options) : solve(problem, options));
    for (const variable of this.variables) variable.values = undefined;
    for (const constraint of this.constraints.keys()) constraint.multipliers = undefined;
    if (result.status !== 'primal_infeasible' && result.status !== 'dual_infeasible') distribute(result.solution);
    return result;
  }

  private compile(): Compiled {
    const { sense, objective, constraints } = this;
    if (this.variables.length === 0) throw new InputError('the model has no variables');
    return compile({ sense, objective, constraints, variables: [...this.variables] });
  }

  private declare(size: number, symmetric: boolean, name?: string): Affine[] {
    const variable = { model: this, name: checkedName(name), symmetric, size: requireSize(size) };
    this.variables.push(variable);
    return Array.from({ length: coordinateCount(variable) }, (_, index) => new Affine([], [], { variable, index }));
  }

  private setObjective(sense: Problem['sense'], objective: ScalarLike): void {
    const { shape, entries } = gridOf(termOf(objective));
    if (shape.length > 0) throw new InputError(`the objective must be a scalar, not ${describe(shape)}`);
    this.requireOwn(entries[0]);
    this.sense = sense;
    this.objective = entries[0];
  }

  private requireOwn(sum: Affine): void {
    for (const { coordinate } of sum.flatten().parts) {
      if (coordinate && coordinate.variable.model !== this) {
        throw new InputError(`${coordinate.variable.name ?? 'a variable'} belongs to another model`);
      }
    }
  }
}

/** A second constraint or a list of options in the place of a name would otherwise be dropped without a word. */
function checkedName(name?: string): string | undefined {
  if (name === undefined || typeof name === 'string') return name;
  throw new InputError('a name must be a string; add each constraint or bound by its own call to constrain');
}
