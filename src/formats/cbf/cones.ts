import type { ConeKind } from '../../problem/problem.js';

/** The cones of CBF's scalar variables and constraints that the solver has. */
export const CONES = new Map<string, ConeKind>([
  ['F', 'free'],
  ['L+', 'nonnegative'],
  ['L-', 'nonpositive'],
  ['L=', 'zero'],
  ['Q', 'second-order'],
  ['QR', 'rotated'],
]);
