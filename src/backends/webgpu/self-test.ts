/**
 * Checks a device against the host, on data whose answers the host knows exactly. Between them the checks use every
 * bit of a double, barriers, workgroup memory and, in a variant that has them, subgroups.
 */
import { BackendError } from '../../errors.js';
import { seededRandom } from '../../random.js';
import { type Backend, DOUBLE, type Matrix, SINGLE } from '../backend.js';

/** Off the tile size, and deep enough for sums of residues to be reduced on the way. */
const [ROWS, DEPTH] = [37, 83];

interface Check {
  readonly subject: string;
  readonly out: Matrix;
  isRight(value: number, index: number): boolean;
}

export async function selfTest(backend: Backend): Promise<void> {
  try {
    const checks = [...arithmetic(backend), sum(backend), factor(backend)];
    const results = await backend.read(...checks.map(({ out }) => out));
    const failed = checks.find(({ isRight }, k) => !results[k].every(isRight));
    if (failed) throw new BackendError(`the GPU failed its self-test: its ${failed.subject} are wrong`);
  } finally {
    backend.release();
  }
}

function upload(backend: Backend, values: Float64Array): Matrix {
  const matrix = backend.allocate(ROWS, values.length / ROWS);
  backend.write(matrix, values);
  return matrix;
}

/** Whole numbers of so many bits, and a sign. */
function integers(count: number, bits: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return Float64Array.from({ length: count }, () => Math.round(2 ** bits * (2 * random() - 1)));
}

const inner = (x: Float64Array, y: Float64Array): number => x.reduce((total, term, k) => total + term * y[k], 0);

const rowOf = (values: Float64Array, i: number): Float64Array =>
  values.subarray((i * values.length) / ROWS, ((i + 1) * values.length) / ROWS);

/** The rows of a and b that entry `index` of a bᵀ is made from. */
const meeting = (a: Float64Array, b: Float64Array, index: number): [Float64Array, Float64Array] => [
  rowOf(a, Math.floor(index / ROWS)),
  rowOf(b, index % ROWS),
];

function arithmetic(backend: Backend): Check[] {
  // With 23 bits in each entry, the host's sums of products are exact. The rows span far more than the range of f32.
  const [a, b] = [1, 2].map((seed) =>
    integers(ROWS * DEPTH, 23, seed).map((value, k) => value * 2 ** (22 * Math.floor(k / DEPTH) - 420)),
  );
  const [left, right] = [a, b].map((values) => upload(backend, values));
  const products = [DOUBLE, SINGLE].map((bits): Check => {
    const out = backend.allocate(ROWS, ROWS);
    backend.multiply(out, left, right, { transposeB: true, bits });
    const isRight = (value: number, index: number): boolean => {
      const [x, y] = meeting(a, b, index);
      return Math.abs(value - inner(x, y)) <= 2 ** (3 - bits) * Math.sqrt(inner(x, x)) * Math.sqrt(inner(y, y));
    };
    return { subject: 'products', out, isRight };
  });
  const out = backend.allocate(ROWS, DEPTH);
  backend.divide(out, left, right);
  const isRight = (value: number, k: number): boolean => Math.abs(value / (a[k] / b[k]) - 1) <= Number.EPSILON;
  return [...products, { subject: 'quotients', out, isRight }];
}

function sum(backend: Backend): Check {
  const [x, y] = [3, 4].map((seed) => integers(ROWS * DEPTH, 20, seed));
  const out = backend.allocate(1);
  backend.dot({ matrix: out, index: 0 }, upload(backend, x), upload(backend, y));
  return { subject: 'sums', out, isRight: (value) => value === inner(x, y) };
}

function factor(backend: Backend): Check {
  const diagonal = 1000;
  const lower = integers(ROWS ** 2, 5, 5).map((value, k) => {
    const [row, column] = [Math.floor(k / ROWS), k % ROWS];
    return row === column ? diagonal : value * Number(column < row);
  });
  const square = lower.map((_, k) => inner(...meeting(lower, lower, k)));
  const out = backend.allocate(ROWS, ROWS);
  backend.cholesky(out, upload(backend, square), { matrix: backend.allocate(1), index: 0 });
  return { subject: 'factors', out, isRight: (value, k) => Math.abs(value - lower[k]) <= 2 ** -46 * diagonal };
}
