export type { Constraint } from './constraint.js';
export { nearestCorrelation, nearestCorrelationProblem } from './correlation.js';
export type { Expression, Matrix, Scalar, Vector } from './expression.js';
export type { SparseMatrix } from './grid.js';
export { type Cut, maxCut, maxCutProblem, type RoundingOptions, roundCut } from './max-cut.js';
export { Model } from './model.js';
export { blocks, constant, identity, product, stack, sum } from './operations.js';
export { lovaszTheta, thetaProblem } from './theta.js';
