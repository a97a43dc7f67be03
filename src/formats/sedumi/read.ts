/** SeDuMi problems: minimize cᵀx with A x = b and x in K, saved as the variables A or At, b, c and K. */

import { packedIndex } from '../../algebra/packed.js';
import { TripletList } from '../../algebra/triplet-list.js';
import { InputError } from '../../errors.js';
import { blockStarts, rangeOf, totalLength } from '../../problem/blocks.js';
import { checkSize } from '../../problem/limits.js';
import type { Block, ConeKind, Problem } from '../../problem/problem.js';
import { quote } from '../../problem/quote.js';
import type { Chunks, Expansion } from '../common/bytes.js';
import type { ReadContext } from '../common/options.js';
import { type Matrix, readMatFile, type Variable } from './mat-file.js';

/** In the order of their coordinates. */
const CONES: Record<string, ConeKind> = {
  f: 'free',
  l: 'nonnegative',
  q: 'second-order',
  r: 'rotated',
  s: 'semidefinite',
};

const REFUSED: [RegExp, string][] = [
  [/^[sxy]complex$|^z$/, 'complex data is not supported'],
  [/^e[pd]?$/, 'exponential cones are not supported'],
  [/^p$/, 'power cones are not supported'],
];

/** SeDuMi stores a semidefinite block in full, column by column. */
const storedLength = ({ kind, size }: Block): number => (kind === 'semidefinite' ? size * size : size);

function nonzerosOf(variable: Variable | undefined): number[] {
  const values: number[] = [];
  variable?.matrix().forEach((_, __, value) => void values.push(value));
  return values;
}

function readCones(K: Variable): Block[] {
  const fields = K.fields();
  for (const [name, field] of fields) {
    const refusal = REFUSED.find(([pattern]) => pattern.test(name));
    if (refusal && nonzerosOf(field).length > 0) throw new InputError(`K.${name}: ${refusal[1]}`);
  }
  return Object.entries(CONES).flatMap(([name, kind]) =>
    nonzerosOf(fields.get(name)).map((size) => {
      if (Number.isInteger(size) && size >= (kind === 'rotated' ? 2 : 1)) return { kind, size };
      throw new InputError(`K.${name} holds ${size}, which is not the size of a ${kind} cone`);
    }),
  );
}

/** Gives the packed coordinate of a stored one, and the share of an entry that makes the matrix symmetric. */
function packing(blocks: readonly Block[]): (stored: number) => [coordinate: number, share: number] {
  const packedStarts = blockStarts(blocks);
  const starts = [0];
  for (const block of blocks) starts.push(starts[starts.length - 1] + storedLength(block));
  return (stored) => {
    const k = rangeOf(starts, stored);
    const { kind, size } = blocks[k];
    const at = stored - starts[k];
    if (kind !== 'semidefinite') return [packedStarts[k] + at, 1];
    const [i, j] = [at % size, Math.floor(at / size)];
    return [packedStarts[k] + packedIndex(i, j), i === j ? 1 : 0.5];
  };
}

/** The variables themselves, or the fields of a struct that wraps them. */
function findProblem(file: Map<string, Variable>): Map<string, Variable> {
  const holdsMatrix = (found: Map<string, Variable>): boolean => found.has('A') || found.has('At');
  if (holdsMatrix(file)) return file;
  const wrapped = [...file.values()].flatMap((variable) => (variable.isStruct ? [variable.fields()] : []));
  const problems = wrapped.filter(holdsMatrix);
  if (problems.length === 1) return problems[0];
  const names = [...file.keys()].slice(0, 8).map(quote).join(', ');
  throw new InputError(`a SeDuMi problem needs A or At, b, c and K, but the .mat file holds ${names || 'nothing'}`);
}

/** An empty matrix or a lone 0 stands for zeros, as in SeDuMi. */
function readVector(matrix: Matrix, length: number, name: string, visit: (k: number, value: number) => void): void {
  const count = matrix.rows * matrix.columns;
  const misfit = (): InputError => new InputError(`${name} has ${count} entries, but A and K call for ${length}`);
  if (count > 1 && count !== length) throw misfit();
  matrix.forEach((i, j, value) => {
    if (count !== length) throw misfit();
    visit(j * matrix.rows + i, value);
  });
}

export async function readSedumi(chunks: Chunks, expansion: Expansion, { memoryLimit }: ReadContext): Promise<Problem> {
  const found = findProblem(await readMatFile(chunks, expansion, memoryLimit));
  const matrixOf = (name: string, other: string): Matrix => {
    const variable = found.get(name) ?? found.get(other);
    if (!variable) throw new InputError(`a SeDuMi problem needs ${name}, and the .mat file has none`);
    return variable.matrix();
  };
  const [data, rightSide, cost] = [matrixOf('A', 'At'), matrixOf('b', 'B'), matrixOf('c', 'C')];
  const K = found.get('K');
  const variables: Block[] = K ? readCones(K) : [{ kind: 'nonnegative', size: cost.rows * cost.columns }];
  const n = variables.reduce((sum, block) => sum + storedLength(block), 0);
  if (data.rows !== n && data.columns !== n && data.rows + data.columns > 0) {
    throw new InputError(`A is ${data.rows} × ${data.columns}, but ${K ? 'K' : 'c'} describes ${n} variables`);
  }
  // SeDuMi takes A either way round, so only for a square one does the name decide.
  const transposed = data.rows === data.columns ? !found.has('A') : data.rows === n;
  const m = transposed ? data.columns : data.rows;
  checkSize(totalLength(variables) + m, 0, memoryLimit);

  const locate = packing(variables);
  const b = new Float64Array(m);
  readVector(rightSide, m, 'b', (k, value) => {
    b[k] = -value;
  });
  const c = new Float64Array(totalLength(variables));
  readVector(cost, n, 'c', (k, value) => {
    const [coordinate, share] = locate(k);
    c[coordinate] += share * value;
  });
  const A = new TripletList();
  data.forEach((i, j, value) => {
    if (A.length === A.rows.length) checkSize(0, A.length, memoryLimit);
    const [coordinate, share] = locate(transposed ? i : j);
    A.add(transposed ? j : i, coordinate, share * value);
  });
  return { sense: 'min', variables, constraints: [{ kind: 'zero', size: m }], c, constant: 0, A: A.triplets(), b };
}
