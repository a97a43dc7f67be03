import type { Triplets } from '../algebra/triplet-list.js';
import { TripletList } from '../algebra/triplet-list.js';
import { InputError } from '../errors.js';
import { totalLength } from './blocks.js';
import { checkSize } from './limits.js';
import type { Block, Problem } from './problem.js';
import { quote } from './quote.js';
import { requireList, requireObject, validate, validateShape } from './validate.js';

export interface BlockInput {
  readonly kind: Block['kind'];
  readonly size: number;
  readonly name?: string;
  readonly names?: readonly string[];
  /** For an `interval`: one bound for all coordinates, or one for each. A missing or null bound is infinite. */
  readonly lower?: number | null | ArrayLike<number | null>;
  readonly upper?: number | null | ArrayLike<number | null>;
}

/** A list of rows, all rows in one flat array, or entries counted from 0. */
export type MatrixInput =
  | readonly ArrayLike<number>[]
  | ArrayLike<number>
  | { readonly rows: ArrayLike<number>; readonly columns: ArrayLike<number>; readonly values: ArrayLike<number> };

/** A `Problem` in plain or typed arrays. Numbers left out are zero, `sense` is min, and variables are free. */
export interface ProblemInput {
  readonly name?: string;
  readonly sense?: 'min' | 'max';
  readonly variables?: readonly BlockInput[];
  readonly constraints?: readonly BlockInput[];
  readonly c?: ArrayLike<number>;
  readonly constant?: number;
  readonly A?: MatrixInput;
  readonly b?: ArrayLike<number>;
}

const isArray = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);

/** A misspelt field would otherwise be taken for a default. */
export function requireFields(object: object, known: readonly string[], path: string): void {
  const unknown = Object.keys(object).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new InputError(`${path} has an unknown field ${quote(unknown)}; the fields are ${known.join(', ')}`);
}

/** A copy as doubles, with `missing` in place of null where that is allowed. */
export function toNumbers(array: unknown, path: string, missing?: number): Float64Array {
  if (!isArray(array)) throw new InputError(`${path} must be a list of numbers, not ${quote(array)}`);
  const numbers = new Float64Array(array.length);
  for (let k = 0; k < numbers.length; k++) {
    const value = array[k] ?? missing;
    if (typeof value !== 'number') throw new InputError(`${path}[${k}] must be a number, not ${quote(array[k])}`);
    numbers[k] = value;
  }
  return numbers;
}

function toIndices(array: unknown, path: string): Int32Array {
  const numbers = toNumbers(array, path);
  const indices = new Int32Array(numbers);
  const wrong = indices.findIndex((index, k) => index !== numbers[k]);
  if (wrong >= 0) throw new InputError(`${path}[${wrong}] is ${numbers[wrong]}, which is not an index`);
  return indices;
}

function toBlock(input: BlockInput, path: string): Block {
  const { kind, size, name, names, lower, upper } = input;
  requireFields(input, ['kind', 'size', 'name', 'names', ...(kind === 'interval' ? ['lower', 'upper'] : [])], path);
  const shared = { size, ...(name !== undefined && { name }), ...(names !== undefined && { names }) };
  if (kind !== 'interval') return { kind, ...shared };
  const bounds = (given: BlockInput['lower'], field: string, none: number): Float64Array =>
    given === undefined || given === null || typeof given === 'number'
      ? new Float64Array(size).fill(given ?? none)
      : toNumbers(given, `${path}.${field}`, none);
  return { kind, ...shared, lower: bounds(lower, 'lower', -Infinity), upper: bounds(upper, 'upper', Infinity) };
}

function toTriplets(A: MatrixInput, rows: number, columns: number): Triplets {
  if (!isArray(A)) {
    requireObject(A, 'A');
    requireFields(A, ['rows', 'columns', 'values'], 'A');
    const values = toNumbers(A.values, 'A.values');
    return { rows: toIndices(A.rows, 'A.rows'), columns: toIndices(A.columns, 'A.columns'), values };
  }
  const shape = `the blocks call for ${rows} rows of ${columns}`;
  const flat = isArray(A[0]) ? undefined : toNumbers(A, 'A');
  if (flat && flat.length !== rows * columns) throw new InputError(`A has ${flat.length} entries, but ${shape}`);
  if (!flat && A.length !== rows) throw new InputError(`A has ${A.length} rows, but ${shape}`);
  const list = new TripletList();
  for (let i = 0; i < rows; i++) {
    const row = flat?.subarray(i * columns, (i + 1) * columns) ?? toNumbers(A[i], `A[${i}]`);
    if (row.length !== columns) throw new InputError(`A[${i}] has ${row.length} entries, but ${shape}`);
    for (let j = 0; j < columns; j++) {
      if (!Number.isFinite(row[j])) throw new InputError(`A[${i}][${j}] is ${row[j]}, and must be finite`);
      if (row[j] !== 0) list.add(i, j, row[j]);
    }
  }
  return list.triplets();
}

function lengthOf(blocks: readonly BlockInput[], path: string): number {
  requireList(blocks, path);
  for (const [k, block] of blocks.entries()) validateShape(block, `${path}[${k}]`);
  return totalLength(blocks as readonly Block[]);
}

export function buildProblem(input: ProblemInput, memoryLimit?: number): Problem {
  requireObject(input, 'the problem');
  requireFields(input, ['name', 'sense', 'variables', 'constraints', 'c', 'constant', 'A', 'b'], 'the problem');
  const { name, sense = 'min', constant = 0, constraints = [] } = input;
  const c = input.c === undefined ? undefined : toNumbers(input.c, 'c');
  if (!c && !input.variables) throw new InputError('the problem needs variables, or c to tell how many there are');
  const variables = input.variables ?? [{ kind: 'free', size: c?.length ?? 0 }];
  const [columns, rows] = [lengthOf(variables, 'variables'), lengthOf(constraints, 'constraints')];
  checkSize(rows + columns, 0, memoryLimit);
  const problem = {
    ...(name !== undefined && name !== null && { name }),
    sense,
    variables: variables.map((block, k) => toBlock(block, `variables[${k}]`)),
    constraints: constraints.map((block, k) => toBlock(block, `constraints[${k}]`)),
    c: c ?? new Float64Array(columns),
    constant,
    A: toTriplets(input.A ?? { rows: [], columns: [], values: [] }, rows, columns),
    b: input.b === undefined ? new Float64Array(rows) : toNumbers(input.b, 'b'),
  };
  validate(problem);
  return problem;
}

/** A checked problem from plain or typed arrays, which are copied. */
export const createProblem = (input: ProblemInput): Problem => buildProblem(input);
