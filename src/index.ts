/** The public interface. Whatever is named here is supported for good. */

export { type Devices, describeDevices } from './backends/select.js';
export { BackendError, InputError, LimitError, OptionError, SelfregError } from './errors.js';
export { decodeCheckpoint, encodeCheckpoint } from './formats/checkpoint.js';
export { type Graph, parseGraph } from './formats/graph.js';
export { type Format, type ParseOptions, parse, parseWithFormat } from './formats/parse.js';
export { parseSolution, serializeSolution } from './formats/solution.js';
export { serialize } from './formats/write.js';
export { randomCorrelationTarget, randomDenseSdp, randomGraph } from './modeling/generators.js';
export * from './modeling/index.js';
export type { Block, BlockSolution, ConeKind, Problem, Solution, Triplets } from './problem/problem.js';
export { createProblem, type ProblemInput } from './problem/validate.js';
export { checkKernel, type KernelConditions } from './proximity/conditions.js';
export type { Kernel } from './proximity/kernel.js';
export { parseKernel } from './proximity/parse-kernel.js';
export { type Check, check } from './solver/check.js';
export type { AlgorithmName, BackendName, BackendOptions, RunOptions, SolveOptions } from './solver/options.js';
export type { Checkpoint, Iteration, Phases, Result, Status } from './solver/result.js';
export { Solver, solve } from './solver/solve.js';
