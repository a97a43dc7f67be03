/**
 * A solution as CSDP sees it. CSDP's primal is SDPA's dual:
 *
 *     max tr(CX),  A(X) = a,  X ⪰ 0          min aᵀy,  Aᵀ(y) − C = Z ⪰ 0.
 *
 * In the `Problem` that an SDPA file gives, y is the variable, a is `c`, C is −`b`, and Z and X are the value and the
 * dual of the constraints.
 */
import { type BlockSolution, blockLength, type Problem, packedIndex, type Solution } from '../../problem/problem.js';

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

/** One number for each packed coordinate of the blocks. */
function pack(
  blocks: readonly BlockSolution[],
  entry: (block: BlockSolution, index: number, offDiagonal: boolean) => number,
): Float64Array {
  const packed = new Float64Array(blocks.reduce((sum, block) => sum + blockLength(block), 0));
  let first = 0;
  for (const block of blocks) {
    for (let i = 0; i < block.size; i++) {
      if (block.kind !== 'semidefinite') packed[first + i] = entry(block, i, false);
      else for (let j = 0; j <= i; j++) packed[first + packedIndex(i, j)] = entry(block, i * block.size + j, i !== j);
    }
    first += blockLength(block);
  }
  return packed;
}

const dot = (u: Float64Array, v: Float64Array, weights?: Float64Array): number =>
  u.reduce((sum, entry, i) => sum + entry * v[i] * (weights?.[i] ?? 1), 0);

const norm = (u: Float64Array, weights?: Float64Array): number => Math.sqrt(dot(u, u, weights));

export function measure({ A, b, c: a }: Problem, { variables, constraints }: Solution): Measures {
  const y = pack(variables, ({ value }, index) => value[index]);
  const Z = pack(constraints, ({ value }, index) => value[index]);
  const X = pack(constraints, ({ dual }, index) => dual[index]);
  const weights = pack(constraints, (_block, _index, offDiagonal) => (offDiagonal ? 2 : 1));
  const primal = new Float64Array(a.length);
  const dual = Z.map((entry) => -entry);
  for (let k = 0; k < A.values.length; k++) {
    const row = A.rows[k];
    primal[A.columns[k]] += A.values[k] * X[row] * weights[row];
    dual[row] += A.values[k] * y[A.columns[k]];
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
