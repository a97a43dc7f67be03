import { blockStarts, isCurved, joinBlocks, lowerBound, upperBound, weights } from '../problem/blocks.js';
import type { Block, BlockSolution, Problem, Solution } from '../problem/problem.js';

/** The coordinates of constraints that have no bound, and so no place in the standard form. */
export function unboundedRows({ constraints }: Problem): { row: number; block: number; index: number }[] {
  const starts = blockStarts(constraints);
  const found: { row: number; block: number; index: number }[] = [];
  constraints.forEach((block, k) => {
    if (isCurved(block)) return;
    for (let i = 0; i < block.size; i++) {
      if (lowerBound(block, i) > -Infinity || upperBound(block, i) < Infinity) continue;
      found.push({ row: starts[k] + i, block: k, index: i });
    }
  });
  return found;
}

function blockSolution({ kind, size, name, names }: Block, value: Float64Array, dual: Float64Array): BlockSolution {
  return { kind, size, ...(name !== undefined && { name }), ...(names && { names }), value, dual };
}

/** Names the arrays, which list the variables and then the constraints. */
export function nameBlocks(problem: Problem, values: Float64Array[], duals: Float64Array[]): Solution {
  const first = problem.variables.length;
  return {
    variables: problem.variables.map((block, k) => blockSolution(block, values[k], duals[k])),
    constraints: problem.constraints.map((block, k) => blockSolution(block, values[first + k], duals[first + k])),
  };
}

/** As `nameBlocks`, and gives the constraints without bounds their value A x + b. */
export function assemble(problem: Problem, values: Float64Array[], duals: Float64Array[], ray: boolean): Solution {
  const solution = nameBlocks(problem, values, duals);
  const unbounded = unboundedRows(problem);
  if (unbounded.length === 0) return solution;
  const x = joinBlocks(problem.variables, values);
  const weight = weights(problem.variables);
  const sums = ray ? new Float64Array(problem.b.length) : problem.b.slice();
  const { rows, columns, values: entries } = problem.A;
  for (let k = 0; k < entries.length; k++) sums[rows[k]] += entries[k] * weight[columns[k]] * x[columns[k]];
  for (const { row, block, index } of unbounded) solution.constraints[block].value[index] = sums[row];
  return solution;
}
