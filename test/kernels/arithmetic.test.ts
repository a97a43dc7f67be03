import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import type { DenseKernels } from '../../src/algebra/dense-kernels.js';
import { backends, lower, Matrix, precisions, random, times, transpose, triangle, zeroAbove } from './support.js';

const ORDERS = [0, 1, 2, 3, 4, 5, 8, 9, 16, 17, 31, 50, 131];
const FLAGS = [false, true];
const pairs = (first, second) => first.flatMap((a) => second.map((b) => [a, b]));

for (const { name, available, open } of backends) {
  describe.skipIf(!available)(name, () => {
    let kernels: DenseKernels;
    beforeAll(async () => {
      kernels = await open();
    });
    afterEach(() => kernels.release());
    afterAll(() => kernels.close());

    describe.each(precisions)('$type', ({ type, epsilon }) => {
      const tolerance = (terms) => 8 * (terms + 2) * epsilon;
      const matrix = (rows, columns, entry?) => new Matrix(kernels, type, rows, columns, entry);
      const operand = (transposed, rows, columns) => (transposed ? matrix(columns, rows) : matrix(rows, columns));
      /** With beta = 0 the output starts as NaN, which must not be read. */
      const output = (beta) => () => (beta === 0 ? Number.NaN : random());
      const update = (alpha, product, beta, old) => (i, j) => alpha * product(i, j) + (beta && beta * old(i, j));

      test.each(pairs(FLAGS, FLAGS))('gemm, transposing %s and %s', (ta, tb) => {
        const small = pairs([0, 1, 3, 4, 9], [0, 1, 4, 7, 8, 17]).flatMap((mn) => [0, 1, 6].map((k) => [...mn, k]));
        const large = [
          [37, 41, 300],
          [35, 203, 9],
          [1030, 34, 3],
          [2, 700, 20],
          [5, 6, 600],
        ];
        for (const [[m, n, k], beta] of pairs([...small, ...large], [0, -0.5])) {
          const [a, b, c] = [operand(ta, m, k), operand(tb, k, n), matrix(m, n, output(beta))];
          const expected = update(1.5, times(a.snapshot(ta), b.snapshot(tb), k), beta, c.snapshot());
          kernels.gemm(ta, tb, m, n, k, 1.5, a.data, a.ld, b.data, b.ld, beta, c.data, c.ld);
          c.expectEntries(expected, tolerance(k), `${m}×${n}×${k}`);
        }
      });

      test.each(pairs(FLAGS, FLAGS))('gemmt, transposing %s and %s', (ta, tb) => {
        for (const [[n, k], beta] of pairs([...pairs(ORDERS, [0, 7]), [40, 270], [211, 2]], [0, 1])) {
          const [a, b, c] = [operand(ta, n, k), operand(tb, k, n), matrix(n, n, output(beta))];
          const expected = update(-1, times(a.snapshot(ta), b.snapshot(tb), k), beta, c.snapshot());
          kernels.gemmt(ta, tb, n, k, -1, a.data, a.ld, b.data, b.ld, beta, c.data, c.ld);
          c.expectEntries((i, j) => (j <= i ? expected(i, j) : undefined), tolerance(k), `${n}×${k}`);
        }
      });

      test.each(FLAGS)('syrk, transposing %s', (ta) => {
        for (const [[n, k], beta] of [...pairs(pairs(ORDERS, [0, 1, 19]), [0, 2]), [[1035, 2], 2]]) {
          const a = operand(ta, n, k);
          const c = matrix(n, n, (i, j) => (j <= i ? output(beta)() : 7));
          const expected = update(0.5, times(a.snapshot(ta), a.snapshot(!ta), k), beta, c.snapshot());
          kernels.syrk(ta, n, k, 0.5, a.data, a.ld, beta, c.data, c.ld);
          c.expectEntries((i, j) => (j <= i ? expected(i, j) : 7), tolerance(k), `${n}×${k}`);
        }
      });

      test.each(pairs(['left', 'right'], FLAGS))('trmm and trsm from the %s, transposing %s', (side, tl) => {
        for (const [order, count] of [...pairs(ORDERS, [0, 1, 5, 19]), [140, 70], [300, 33]]) {
          const [m, n] = side === 'left' ? [order, count] : [count, order];
          const [l, b] = [triangle(kernels, type, order), matrix(m, n)];
          const factor = tl ? transpose(zeroAbove(l.snapshot())) : zeroAbove(l.snapshot());
          const original = b.snapshot();
          kernels.trmm(side, tl, m, n, l.data, l.ld, b.data, b.ld);
          const expected = side === 'left' ? times(factor, original, m) : times(original, factor, n);
          b.expectEntries(expected, tolerance(order), `trmm ${m}×${n}`);
          kernels.trsm(side, tl, m, n, l.data, l.ld, b.data, b.ld);
          b.expectEntries(original, tolerance(order), `trsm ${m}×${n}`);
        }
      });

      test('potrf', () => {
        for (const n of [...ORDERS, 300]) {
          const l = zeroAbove(triangle(kernels, type, n).snapshot());
          const a = matrix(n, n, lower(times(l, transpose(l), n)));
          expect(kernels.potrf(n, a.data, a.ld)).toBe(true);
          a.expectEntries(lower(l), tolerance(n), `order ${n}`);
        }
      });

      test.each([0, -1, Number.NaN, Infinity])('potrf refuses the pivot %d', (pivot) => {
        for (const n of [1, 5, 40, 300]) {
          for (const place of [0, n >> 1, n - 1]) {
            const a = matrix(n, n, (i, j) => (i !== j ? 0 : i === place ? pivot : 1));
            expect(kernels.potrf(n, a.data, a.ld), `at ${place} of ${n}`).toBe(false);
          }
        }
      });

      test.each([2, Number.NaN, Infinity])('potrf refuses %d below a unit diagonal', (entry) => {
        for (const n of [2, 40, 300]) {
          const a = matrix(n, n, (i, j) => (i === n - 1 && j === 0 ? entry : Number(i === j)));
          expect(kernels.potrf(n, a.data, a.ld)).toBe(false);
        }
      });

      test.each(FLAGS)('gemv, transposing %s', (ta) => {
        for (const [[m, n], beta] of pairs(pairs([0, 1, 4, 7, 50], [0, 1, 3, 8, 37]), [0, -2])) {
          const [rows, inner] = ta ? [n, m] : [m, n];
          const [a, x, y] = [matrix(m, n), matrix(1, inner), matrix(1, rows, output(beta))];
          const expected = update(3, times(x.snapshot(), a.snapshot(!ta), inner), beta, y.snapshot());
          kernels.gemv(ta, m, n, 3, a.data, a.ld, x.data, beta, y.data);
          y.expectEntries(expected, tolerance(inner), `${m}×${n}`);
        }
      });

      test.each(FLAGS)('trsv, transposing %s', (tl) => {
        for (const n of [...ORDERS, 300]) {
          const l = triangle(kernels, type, n);
          const factor = tl ? zeroAbove(l.snapshot()) : transpose(zeroAbove(l.snapshot()));
          const solution = matrix(1, n).snapshot();
          const x = matrix(1, n, times(solution, factor, n));
          kernels.trsv(tl, n, l.data, l.ld, x.data);
          x.expectEntries(solution, tolerance(n), `order ${n}`);
        }
      });
    });

    describe('float64 only', () => {
      const tolerance = (terms) => 8 * (terms + 2) * 2 ** -53;
      const matrix = (rows, columns, entry?) => new Matrix(kernels, 'float64', rows, columns, entry);

      test('trtri', () => {
        for (const n of [...ORDERS, 300]) {
          const l = triangle(kernels, 'float64', n);
          const original = zeroAbove(l.snapshot());
          kernels.trtri(n, l.data, l.ld);
          l.expectEntries((i, j) => (j <= i ? undefined : Number.NaN), 0, `above the diagonal, order ${n}`);
          const product = matrix(n, n, times(original, zeroAbove(l.snapshot()), n));
          product.expectEntries((i, j) => Number(i === j), tolerance(n), `order ${n}`);
        }
      });

      test('lauum', () => {
        for (const n of [...ORDERS, 300]) {
          const l = triangle(kernels, 'float64', n);
          const original = zeroAbove(l.snapshot());
          kernels.lauum(n, l.data, l.ld);
          l.expectEntries(lower(times(transpose(original), original, n)), tolerance(n), `order ${n}`);
        }
      });

      test('symv', () => {
        for (const n of ORDERS) {
          const [a, x, y] = [matrix(n, n, lower(random)), matrix(1, n), matrix(1, n, () => Number.NaN)];
          const entry = a.snapshot();
          const symmetric = (i, j) => entry(Math.max(i, j), Math.min(i, j));
          kernels.symv(n, a.data, a.ld, x.data, y.data);
          y.expectEntries(times(x.snapshot(), symmetric, n), tolerance(n), `order ${n}`);
        }
      });

      test.each(FLAGS)('trmv, transposing %s', (tl) => {
        for (const n of ORDERS) {
          const [l, x] = [triangle(kernels, 'float64', n), matrix(1, n)];
          const expected = times(x.snapshot(), tl ? zeroAbove(l.snapshot()) : transpose(zeroAbove(l.snapshot())), n);
          kernels.trmv(tl, n, l.data, l.ld, x.data);
          x.expectEntries(expected, tolerance(n), `order ${n}`);
        }
      });

      test('dot and axpy', () => {
        for (const n of ORDERS) {
          const [x, y] = [matrix(1, n), matrix(1, n)];
          const [xs, ys] = [x.snapshot(), y.snapshot()];
          const error = kernels.dot(n, x.data, y.data) - times(xs, transpose(ys), n)(0, 0);
          expect(Math.abs(error)).toBeLessThan(tolerance(n));
          kernels.axpy(n, -3, x.data, y.data);
          y.expectEntries((i, j) => ys(i, j) - 3 * xs(i, j), tolerance(1), `length ${n}`);
        }
      });
    });
  });
}
