import { describe, expect, it } from 'vitest';
import { DOUBLE, type ProductOptions, SINGLE } from '../../src/backends/backend.js';
import { Bench, expectSymmetric, expectWithin, onBoth, type Subject, tabulate, wild } from './harness.js';

/** A batch of matrices as the product sees them, after any transposing. */
type Operand = (i: number, j: number, k: number) => number;
/** Rows, columns, inner dimension and batch. */
type Shape = number[];

const SHAPES: Shape[] = [
  [1, 1, 1, 1],
  [3, 5, 7, 1],
  [2, 2, 2, 300],
  [17, 41, 49, 3],
  [67, 1, 131, 2],
  [1, 67, 65, 1],
  [5, 6, 1, 2],
  [131, 67, 35, 1],
  [9, 11, 1100, 1],
];
const TRANSPOSES = [false, true].flatMap((transposeA) =>
  [false, true].map((transposeB) => ({ transposeA, transposeB })),
);

function randomOperand(seed: number, entry = (_i: number, _j: number, value: number) => value): Operand {
  return (i, j, k) => entry(i, j, Math.sin(1e3 * Math.sin(seed + 1.1 * i + 173.7 * j + 0.37 * k)));
}
const [A, B, C] = [1, 2, 3].map((seed) => randomOperand(seed));

/** Holds a product to 2^(3 − bits) ‖row‖ ‖column‖, and returns it. */
async function checkProduct(subject: Subject, shape: Shape, options: ProductOptions, a = A, b = B, c = C) {
  const [m, n, inner, batch] = shape;
  const { transposeA, transposeB, alpha = 1, beta = 0, bits = DOUBLE } = options;
  const { out } = await onBoth(subject, (backend, bench) => {
    const operand = (entry: Operand, rows: number, columns: number, transposed = false) =>
      transposed
        ? bench.matrix(columns, rows, batch, (i, j, k) => entry(j, i, k))
        : bench.matrix(rows, columns, batch, entry);
    const out = operand(beta === 0 ? () => Number.NaN : c, m, n);
    backend.multiply(out, operand(a, m, inner, transposeA), operand(b, inner, n, transposeB), options);
    return { out };
  });
  const length = (entry: (t: number) => number) => Math.hypot(...tabulate(inner, entry));
  const rows = tabulate(m * batch, (i) => length((t) => a(i % m, t, Math.floor(i / m))));
  const columns = tabulate(n * batch, (j) => length((t) => b(t, j % n, Math.floor(j / n))));
  const size = (at: number) => {
    const [row, j, k] = [Math.floor(at / n), at % n, Math.floor(at / (m * n))];
    return Math.abs(alpha) * rows[row] * columns[k * n + j] + Math.abs(beta * c(row % m, j, k));
  };
  expectWithin(out, (at) => 2 ** (3 - Math.min(bits, DOUBLE)) * size(at), JSON.stringify(options));
  return out.actual;
}

const wildRows = randomOperand(4, (i, _, value) => wild(i) * value);
const wildColumns = randomOperand(5, (_, j, value) => wild(j) * value);

/** A few products that reach every path of a tiled kernel: ragged edges, batches, skipped tiles and long sums. */
export function tileSuite(subject: Subject) {
  it.each([SINGLE, DOUBLE])('tiles at %i bits', async (bits) => {
    await checkProduct(subject, [67, 17, 35, 2], { bits }, wildRows, wildColumns);
    const lower: Operand = (i, j, k) => (j > i ? 0 : A(i, j, k));
    const options = { bits, transposeB: true, symmetric: true, lower: 'both' } as const;
    await checkProduct(subject, [75, 75, 75, 1], options, lower, (i, j, k) => lower(j, i, k));
    await checkProduct(
      subject,
      [9, 8, 1100, 1],
      { bits },
      () => 1.5,
      () => 1,
    );
  });
}

export function productSuite(subject: Subject) {
  const precisions = () => [...new Set([SINGLE, 30, 40, ...subject().ladder, DOUBLE])];

  describe.each(SHAPES)('product %i×%i over %i in a batch of %i', (...shape) => {
    it('transposes either operand, and never reads the old output', async () => {
      for (const options of TRANSPOSES) await checkProduct(subject, shape, options);
    });

    it('takes alpha and beta', async () => {
      await checkProduct(subject, shape, { alpha: -1 / 3, beta: 0.7 });
      await checkProduct(subject, shape, { beta: 1, transposeB: true, bits: SINGLE });
      await checkProduct(subject, shape, { alpha: 1e-60, transposeA: true, bits: SINGLE });
    });

    it('meets each precision with rows and columns from 1e-100 to 1e100', async () => {
      for (const [at, bits] of precisions().entries()) {
        await checkProduct(subject, shape, { ...TRANSPOSES[at % 4], bits }, wildRows, wildColumns);
      }
    });
  });

  describe('product', () => {
    it('keeps zero rows zero, and copes with a wide range within a row', async () => {
      const a = randomOperand(6, (i, j, value) => (i % 3 === 1 ? 0 : wild(i + j) * value));
      const b = randomOperand(7, (i, j, value) => (j % 4 === 2 ? 0 : wild(3 * i + j) * value));
      for (const bits of [SINGLE, DOUBLE]) await checkProduct(subject, [35, 34, 37, 2], { bits }, a, b);
    });

    it('has room for rows and columns that are parallel', async () => {
      // Sums of these are exact in any format, so only a sum that overflows its modulus can fail.
      for (const inner of [1, 512, 1024, 4099]) {
        const signs: Operand = (i) => (i % 2 ? -1 : 1.5);
        const ones: Operand = () => 1;
        for (const bits of precisions()) await checkProduct(subject, [9, 8, inner, 1], { bits }, signs, ones);
      }
    });

    it('passes on a value that is not finite', async () => {
      const backend = subject();
      const bench = new Bench(backend);
      const a = bench.matrix(9, 500, 1, (i, j) => (i === 4 && j === 7 ? Number.NaN : 1));
      for (const bits of [SINGLE, DOUBLE]) {
        const out = backend.allocate(9, 9);
        backend.multiply(out, a, bench.matrix(500, 9), { bits });
        expect((await backend.read(out))[0].subarray(36, 45).some(Number.isFinite)).toBe(false);
      }
    });

    it('takes one matrix as both operands', async () => {
      for (const options of TRANSPOSES) {
        const symmetric = options.transposeA !== options.transposeB;
        const { out } = await onBoth(subject, (backend, bench) => {
          const [out, a] = [bench.stale(35, 35, 2), bench.matrix(35, 35, 2, () => (bench.random() - 0.5) / 3)];
          backend.multiply(out, a, a, { ...options, symmetric });
          return { out };
        });
        expectWithin(out, 2 ** -50, JSON.stringify(options));
        if (symmetric) expectSymmetric(out.actual, 35);
      }
    });
  });

  describe.each([
    [1, 1],
    [3, 40],
    [35, 2],
    [75, 1],
  ])('product with hints, order %i in a batch of %i', (n, batch) => {
    const triangle = (operand: Operand, transposed: boolean): Operand => {
      return (i, j, k) => ((transposed ? i > j : j > i) ? 0 : operand(i, j, k));
    };
    const mirrored = (operand: Operand): Operand => {
      return (i, j, k) => operand(Math.max(i, j), Math.min(i, j), k);
    };
    /** With this b the product is a D aᵀ, for a diagonal D of powers of two. */
    const partner = (a: Operand): Operand => {
      return (i, j, k) => (i % 2 ? -2 : 1) * a(j, i, k);
    };

    it('symmetric', async () => {
      const variations = [{}, { alpha: -0.3, beta: 2 }, { bits: SINGLE }, { bits: 40, beta: 1 }];
      for (const [at, transposes] of TRANSPOSES.entries()) {
        const options = { ...transposes, ...variations[at], symmetric: true };
        const out = await checkProduct(
          subject,
          [n, n, n + 2, batch],
          options,
          wildRows,
          partner(wildRows),
          mirrored(C),
        );
        expectSymmetric(out, n);
      }
    });

    it.each(['a', 'b', 'both'] as const)('lower: %s', async (lower) => {
      const shape = [lower === 'b' ? 29 : n, lower === 'a' ? 30 : n, n, batch];
      for (const transposes of TRANSPOSES) {
        const a = lower === 'b' ? A : triangle(A, transposes.transposeA);
        const b = lower === 'a' ? B : triangle(B, transposes.transposeB);
        for (const more of [{}, { alpha: -2, beta: 0.5 }, { bits: SINGLE }]) {
          await checkProduct(subject, shape, { ...transposes, ...more, lower }, a, b);
        }
      }
    });

    it.each(['a', 'b', 'both'] as const)('symmetric and lower: %s', async (lower) => {
      for (const transposeA of [false, true]) {
        const a = triangle(A, transposeA);
        const options = { transposeA, transposeB: !transposeA, symmetric: true, lower };
        expectSymmetric(await checkProduct(subject, [n, n, n, batch], options, a, partner(a)), n);
      }
    });

    it.each([0, 0.02, 1])('sparseA at density %f', async (density) => {
      const a = mirrored((i, j, k) => (Math.abs(C(i, j, k)) <= density ? A(i, j, k) : 0));
      for (const [at, transposes] of TRANSPOSES.entries()) {
        const options = { ...transposes, ...(at % 3 ? {} : { alpha: -2, beta: 0.5 }), sparseA: true };
        await checkProduct(subject, [n, at === 2 ? 3 : n, n, batch], options, a);
      }
      await checkProduct(subject, [n, n, n, batch], { sparseA: true, lower: 'b' }, a, triangle(B, false));
    });
  });
}
