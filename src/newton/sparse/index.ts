export { SparseKkt } from './kkt.js';
export { analyze, type SparsePlan } from './plan.js';
export type { SparseHessian } from './terms.js';
