import { expect } from 'vitest';
import { openNative } from '../../src/algebra/native/native-kernels.js';
import { openWasm } from '../../src/algebra/wasm/wasm-kernels.js';
import { seededRandom } from '../../src/random.js';

/** Without a system BLAS the native tests are skipped, except in CI. */
export const hasNative =
  Boolean(process.env.CI) ||
  (await openNative().then(
    () => true,
    () => false,
  ));

export const backends = [
  { name: 'wasm', available: true, open: (threads = 1) => openWasm({ threads }) },
  { name: 'native', available: hasNative, open: (threads = 1) => openNative({ threads }) },
];

export const precisions = [
  { type: 'float64', epsilon: 2 ** -53 },
  { type: 'float32', epsilon: 2 ** -24 },
] as const;

const generator = seededRandom(1);
export const random = () => 2 * generator() - 1;

/** An unaligned matrix with padded rows, amid NaN: a stray read spoils a result, and a stray write shows. */
export class Matrix {
  readonly ld;
  readonly data;
  private readonly surroundings;

  constructor(
    kernels,
    type,
    readonly rows,
    readonly columns,
    entry = (_i, _j) => random(),
    padding = 3,
  ) {
    this.ld = columns + padding;
    this.surroundings = kernels[type](rows * this.ld + 18).fill(Number.NaN);
    this.data = this.surroundings.subarray(9);
    for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) this.data[i * this.ld + j] = entry(i, j);
  }

  /** The entries as they are now, as a function of row and column. */
  snapshot(transposed = false) {
    const { ld } = this;
    const copy = Float64Array.from(this.data);
    return transposed ? (i, j) => copy[j * ld + i] : (i, j) => copy[i * ld + j];
  }

  /** Where `expected` is NaN the entry must still be NaN. Where it is undefined, anything goes. */
  expectEntries(expected, tolerance, label) {
    for (let place = 0; place < this.surroundings.length; place++) {
      const i = Math.floor((place - 9) / this.ld);
      const j = place - 9 - i * this.ld;
      const wanted = place >= 9 && i < this.rows && j < this.columns ? expected(i, j) : Number.NaN;
      const found = this.surroundings[place];
      if (wanted === undefined || Math.abs(found - wanted) <= tolerance || Object.is(found, wanted)) continue;
      expect.fail(`${label}: entry (${i}, ${j}) is ${found}, not ${wanted}`);
    }
  }
}

export const lower = (entry) => (i, j) => (j <= i ? entry(i, j) : Number.NaN);
export const zeroAbove = (entry) => (i, j) => (j <= i ? entry(i, j) : 0);
export const transpose = (entry) => (i, j) => entry(j, i);

export const times = (a, b, inner) => (i, j) => {
  let sum = 0;
  for (let k = 0; k < inner; k++) sum += a(i, k) * b(k, j);
  return sum;
};

/** A well-conditioned lower triangle. */
export const triangle = (kernels, type, n) =>
  new Matrix(
    kernels,
    type,
    n,
    n,
    lower((i, j) => (i === j ? 1.5 + random() / 2 : random() / Math.sqrt(n))),
  );
