/**
 * The problem as its author stated it:
 *
 *     minimize or maximize ⟨c, x⟩ + constant   with   x in `variables`   and   A x + b in `constraints`.
 *
 * A semidefinite block of order n takes n(n+1)/2 coordinates: its lower triangle row by row, as plain entries
 * (see `packedIndex`). In ⟨c, x⟩ and in each row of A x, an entry off the diagonal counts twice.
 */
export interface Problem {
  readonly name?: string;
  readonly sense: 'min' | 'max';
  readonly variables: readonly Block[];
  readonly constraints: readonly Block[];
  readonly c: Float64Array;
  readonly constant: number;
  readonly A: Triplets;
  readonly b: Float64Array;
}

/** `second-order` is x₀ ≥ ‖(x₁, …)‖, and `rotated` is 2 x₀ x₁ ≥ ‖(x₂, …)‖² with x₀, x₁ ≥ 0. */
export type ConeKind = 'free' | 'zero' | 'nonnegative' | 'nonpositive' | 'second-order' | 'rotated' | 'semidefinite';

interface BlockBase {
  /** The order of a semidefinite block, and the number of coordinates of any other. */
  readonly size: number;
  readonly name?: string;
  /** One name per coordinate, where the source has them. */
  readonly names?: readonly string[];
}

export interface ConeBlock extends BlockBase {
  readonly kind: ConeKind;
}

/** lower ≤ value ≤ upper in each coordinate. Bounds may be infinite or equal. */
export interface IntervalBlock extends BlockBase {
  readonly kind: 'interval';
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export type Block = ConeBlock | IntervalBlock;

/** Entries in any order, counted from 0. Repeated entries add up. */
export interface Triplets {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** One block of a solution. A semidefinite block is a full matrix here, row by row. */
export interface BlockSolution {
  readonly kind: Block['kind'];
  readonly size: number;
  readonly name?: string;
  readonly names?: readonly string[];
  /** x for a block of variables, and the slack that stands for A x + b for a block of constraints. */
  readonly value: Float64Array;
  /** The multipliers s of variables and y of constraints: Aᵀy + s = c when minimizing and −c when maximizing. */
  readonly dual: Float64Array;
}

/** A point, or under an infeasible status a certificate, in the problem's own blocks. */
export interface Solution {
  readonly variables: readonly BlockSolution[];
  readonly constraints: readonly BlockSolution[];
}

export const packedLength = (order: number): number => (order * (order + 1)) / 2;

/** Where entry (i, j) of a symmetric matrix lies in its packed lower triangle. */
export const packedIndex = (i: number, j: number): number => (i >= j ? packedLength(i) + j : packedLength(j) + i);

/** The row i of a packed index. Its column is `index - packedLength(i)`. */
export const packedRow = (index: number): number => Math.floor((Math.sqrt(8 * index + 1) - 1) / 2);

export const blockLength = ({ kind, size }: Pick<Block, 'kind' | 'size'>): number =>
  kind === 'semidefinite' ? packedLength(size) : size;
