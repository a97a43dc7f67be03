import type { Block, Problem } from 'selfreg';

/** Counts that a problem shares with its dual, since an SDPA file states the dual of what a generator does. */
export interface Size {
  /** With the free variables, which are the dual's equations. */
  equations: number;
  /** Bounds on single variables or rows. */
  inequalities: number;
  cones: number;
  matrices: number;
  largestMatrix: number;
}

export function sizeOf({ variables, constraints }: Problem): Size {
  const size = { equations: 0, inequalities: 0, cones: 0, matrices: 0, largestMatrix: 0 };
  const count = (block: Block, equation: Block['kind']): void => {
    if (block.kind === 'semidefinite') {
      size.matrices++;
      size.largestMatrix = Math.max(size.largestMatrix, block.size);
    } else if (block.kind === 'second-order' || block.kind === 'rotated') size.cones++;
    else if (block.kind === 'nonnegative' || block.kind === 'nonpositive') size.inequalities += block.size;
    else if (block.kind === equation) size.equations += block.size;
    else if (block.kind === 'interval') {
      block.lower.forEach((lower, k) => {
        const sides = Number(lower > -Infinity) + Number(block.upper[k] < Infinity);
        const kind = lower === block.upper[k] ? 'zero' : sides === 0 ? 'free' : undefined;
        if (!kind) size.inequalities += sides;
        else if (kind === equation) size.equations++;
      });
    }
  };
  for (const block of variables) count(block, 'free');
  for (const block of constraints) count(block, 'zero');
  return size;
}
