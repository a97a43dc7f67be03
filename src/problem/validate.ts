export { validate, validateSolution } from './validate/checks.js';
export { type BlockInput, createProblem, type MatrixInput, type ProblemInput } from './validate/create.js';
