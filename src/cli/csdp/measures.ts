/**
 * A solution as CSDP sees it. CSDP's primal is SDPA's dual:
 *
 *     max tr(CX),  A(X) = a,  X ⪰ 0          min aᵀy,  Aᵀ(y) − C = Z ⪰ 0.
 *
 * In the `Problem` that an SDPA file gives, y is the variable, a is `c`, C is −`b`, and Z and X are the value and the
 * dual of the constraints.
 */
import { tripletSlabs } from '../../algebra/run-triplets.js';
import { joinBlocks, weights as weightsOf } from '../../problem/blocks.js';
import type { Block, BlockSolution, Problem, Solution } from '../../problem/problem.js';

export interface Measures {
  /** tr(CX) */
  primalObjective: number;
  /** aᵀy */
  dualObjective: number;
  /** tr(XZ) */
  complementarity: number;
  /** ‖A(X) − a‖ / (1 + ‖a‖) */
  primalInfeasibility: number;
  /** ‖Aᵀ(y) − C − Z‖ / (1 + ‖C‖) */
  dualInfeasibility: number;
  /** ‖A(X)‖, which a certificate of dual infeasibility makes small. */
  primalRay: number;
  /** ‖Aᵀ(y) − Z‖, which a certificate of primal infeasibility makes small. */
  dualRay: number;
}

const dot = (u: Float64Array, v: Float64Array, weights?: Uint8Array): number =>
  u.reduce((sum, entry, i) => sum + entry * v[i] * (weights?.[i] ?? 1), 0);

const norm = (u: Float64Array, weights?: Uint8Array): number => Math.sqrt(dot(u, u, weights));

const packed = (blocks: readonly BlockSolution[], part: 'value' | 'dual'): Float64Array =>
  joinBlocks(
    blocks as readonly Block[],
    blocks.map((block) => block[part]),
  );

export function measure(problem: Problem, { variables, constraints }: Solution): Measures {
  const { A, b, c: a } = problem;
  const [y, Z, X] = [packed(variables, 'value'), packed(constraints, 'value'), packed(constraints, 'dual')];
  const weights = weightsOf(problem.constraints);
  const primal = new Float64Array(a.length);
  const dual = Z.map((entry) => -entry);
  for (const { rows, columns, values } of tripletSlabs(A)) {
    for (let k = 0; k < values.length; k++) {
      primal[columns[k]] += values[k] * X[rows[k]] * weights[rows[k]];
      dual[rows[k]] += values[k] * y[columns[k]];
    }
  }
  const primalResidual = primal.map((entry, i) => entry - a[i]);
  const dualResidual = dual.map((entry, i) => entry + b[i]);
  return {
    primalObjective: -dot(b, X, weights),
    dualObjective: dot(a, y),
    complementarity: dot(X, Z, weights),
    primalInfeasibility: norm(primalResidual) / (1 + norm(a)),
    dualInfeasibility: norm(dualResidual, weights) / (1 + norm(b, weights)),
    primalRay: norm(primal),
    dualRay: norm(dual, weights),
  };
}

export function scaled({ variables, constraints }: Solution, factor: number): Solution {
  const times = (entries: Float64Array): Float64Array => entries.map((entry) => entry * factor);
  const scale = (block: BlockSolution): BlockSolution => ({
    ...block,
    value: times(block.value),
    dual: times(block.dual),
  });
  return { variables: variables.map(scale), constraints: constraints.map(scale) };
}
