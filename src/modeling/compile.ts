import { packedLength, packedRow } from '../algebra/packed.js';
import { TripletList } from '../algebra/triplet-list.js';
import { InputError } from '../errors.js';
import type { Block, BlockSolution, Problem, Solution } from '../problem/problem.js';
import type { Affine, Coordinate, VariableBlock } from './affine.js';
import type { Membership } from './constraint.js';

export interface Statement {
  readonly sense: Problem['sense'];
  readonly objective: Affine;
  readonly variables: readonly VariableBlock[];
  /** With their names. */
  readonly constraints: ReadonlyMap<Membership, string | undefined>;
}

export interface Compiled {
  readonly problem: Problem;
  /** Hands values to the variables and duals to the constraints. */
  distribute(solution: Solution): void;
}

export const coordinateCount = ({ symmetric, size }: VariableBlock): number => (symmetric ? packedLength(size) : size);

/**
 * States a model as a `Problem`. A constraint that only puts a whole variable in a cone, or bounds it below, becomes
 * that variable's own block, where it adds no row to the Newton system.
 */
export function compile({ sense, objective, variables, constraints }: Statement): Compiled {
  const domains = new Map<VariableBlock, { constraint: Membership; block: Block }>();
  const others: Membership[] = [];
  for (const constraint of constraints.keys()) {
    const domain = asDomain(constraint);
    if (domain && !domains.has(domain.variable)) domains.set(domain.variable, { constraint, block: domain.block });
    else others.push(constraint);
  }

  const firstColumns = new Map<VariableBlock, number>();
  let columns = 0;
  const variableBlocks = variables.map((variable): Block => {
    firstColumns.set(variable, columns);
    columns += coordinateCount(variable);
    return named(domains.get(variable)?.block ?? { kind: 'free', size: coordinateCount(variable) }, variable.name);
  });
  /** Reports each coefficient, and returns the constant. */
  const expand = (sum: Affine, add: (column: number, value: number) => void): number => {
    const { parts, weights } = sum.flatten();
    let constant = 0;
    parts.forEach(({ coordinate }, k) => {
      if (!Number.isFinite(weights[k])) throw new InputError('a coefficient of the model has overflowed');
      if (coordinate) {
        const twice = domains.get(coordinate.variable)?.block.kind === 'semidefinite' && !onDiagonal(coordinate);
        add((firstColumns.get(coordinate.variable) as number) + coordinate.index, twice ? weights[k] / 2 : weights[k]);
      } else constant = weights[k];
    });
    return constant;
  };

  const c = new Float64Array(columns);
  const constant = expand(objective, (column, value) => {
    c[column] = value;
  });
  const entries = new TripletList();
  const b = others
    .flatMap(({ rows }) => rows)
    .map((row, i) => expand(row, (column, value) => entries.add(i, column, value)));
  const constraintBlocks = others.map((constraint) => {
    const { kind, shape, rows } = constraint;
    return named({ kind, size: kind === 'semidefinite' ? shape[0] : rows.length }, constraints.get(constraint));
  });

  return {
    problem: {
      sense,
      variables: variableBlocks,
      constraints: constraintBlocks,
      c,
      constant,
      A: entries.triplets(),
      b: new Float64Array(b),
    },
    distribute(solution: Solution): void {
      variables.forEach((variable, k) => {
        variable.values = packedValue(solution.variables[k]);
        domains.get(variable)?.constraint.receive(solution.variables[k].dual.slice());
      });
      for (const [k, constraint] of others.entries()) constraint.receive(solution.constraints[k].dual.slice());
    },
  };
}

const named = (block: Block, name?: string): Block => (name === undefined ? block : { ...block, name });
const onDiagonal = ({ index }: Coordinate): boolean => packedLength(packedRow(index) + 1) === index + 1;

function packedValue({ kind, size, value }: BlockSolution): Float64Array {
  return value.filter((_, k) => kind !== 'semidefinite' || k % size <= Math.floor(k / size));
}

/** The block that says the same as the constraint, if its rows are the coordinates of one variable, plus constants. */
function asDomain({ kind, rows }: Membership): { variable: VariableBlock; block: Block } | undefined {
  const variable = rows[0].flatten().parts.find((part) => part.coordinate)?.coordinate?.variable;
  if (!variable || kind === 'zero' || rows.length !== coordinateCount(variable)) return undefined;
  const lower = new Float64Array(rows.length);
  for (const [i, row] of rows.entries()) {
    const { parts, weights } = row.flatten();
    let found = false;
    for (const [k, { coordinate }] of parts.entries()) {
      if (!coordinate) lower[i] = -weights[k];
      else if (coordinate.variable === variable && coordinate.index === i && weights[k] === 1) found = true;
      else return undefined;
    }
    if (!found) return undefined;
  }
  const size = kind === 'semidefinite' ? packedRow(rows.length) : rows.length;
  if (lower.every((bound) => bound === 0)) {
    return kind !== 'semidefinite' || variable.symmetric ? { variable, block: { kind, size } } : undefined;
  }
  if (kind !== 'nonnegative') return undefined;
  return {
    variable,
    block: { kind: 'interval', size, lower, upper: new Float64Array(size).fill(Number.POSITIVE_INFINITY) },
  };
}
