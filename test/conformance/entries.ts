/** Storage, and the operations that take each entry by itself. */
import { describe, expect, it } from 'vitest';
import {
  Bench,
  expectCell,
  expectRelative,
  expectSymmetric,
  expectWithin,
  onBoth,
  ROUNDING,
  SQUARES,
  type Subject,
  wild,
} from './harness.js';

const SHAPES = [
  [1, 1, 1],
  [5, 3, 2],
  [257, 1, 1],
  [131, 67, 3],
];

export function storageSuite(subject: Subject) {
  describe('storage', () => {
    it('allocates zeros, even after a release', async () => {
      const backend = subject();
      new Bench(backend).stale(9, 5, 2);
      backend.release();
      const matrix = backend.allocate(9, 5, 2);
      expect([matrix.rows, matrix.columns, matrix.batch]).toEqual([9, 5, 2]);
      expect(await backend.read(matrix, backend.allocate(4))).toEqual([new Float64Array(90), new Float64Array(4)]);
    });

    it('reads back every bit', async () => {
      const bench = new Bench(subject());
      const matrix = bench.matrix(301, 3, 2, (i) => wild(i, 250) * bench.normal());
      expect(await subject().read(matrix)).toEqual([bench.valuesOf(matrix)]);
    });

    it('keeps operations in order, and shares no array with the caller', async () => {
      const backend = subject();
      const [a, b] = [backend.allocate(2), backend.allocate(2)];
      const values = Float64Array.of(1, 2);
      backend.write(a, values);
      backend.combine(b, 2, a);
      backend.write(a, values.fill(5));
      values.fill(9);
      const first = await backend.read(a, b, a);
      backend.fill(a, -3);
      expect(first.map((read) => [...read])).toEqual([
        [5, 5],
        [2, 4],
        [5, 5],
      ]);
      expect(await backend.read(a)).toEqual([Float64Array.of(-3, -3)]);
    });

    it('has a rising ladder that reaches double precision', () => {
      const { ladder } = subject();
      expect(ladder).toEqual([...new Set(ladder)].sort((a, b) => a - b));
      expect(ladder.at(-1)).toBeGreaterThanOrEqual(53);
    });

    it('leaves values that are not finite where arithmetic fails', async () => {
      const backend = subject();
      const bench = new Bench(backend);
      const [roots, quotients, sums] = [bench.stale(3), bench.stale(3), bench.stale(3)];
      const cell = bench.cell();
      backend.sqrt(roots, bench.vector([-1, 0, 4]));
      backend.divide(quotients, bench.vector([1, 0, 0]), bench.vector([0, 0, 2]));
      backend.combine(sums, 1, roots, 1, quotients);
      backend.dot(cell, roots, roots);
      const read = await backend.read(roots, quotients, sums, cell.matrix);
      expect([...read[0]]).toEqual([Number.NaN, 0, 2]);
      expect([...read[1]].map(Number.isFinite)).toEqual([false, false, true]);
      expect([...read[2]].map(Number.isFinite)).toEqual([false, false, true]);
      expect(Number.isFinite(read[3][1])).toBe(false);
    });
  });
}

export function entrySuite(subject: Subject) {
  describe.each(SHAPES)('entry by entry, %i×%i in a batch of %i', (rows, columns, batch) => {
    const scaled = (bench: Bench, draw = bench.normal) => bench.matrix(rows, columns, batch, (i) => wild(i) * draw());

    it('fill', async () => {
      const { out } = await onBoth(subject, (backend, bench) => {
        const out = bench.stale(rows, columns, batch);
        backend.fill(out, -1e-100 / 3);
        return { out };
      });
      expectWithin(out, 0);
    });

    it.each(['apart', 'a', 'b'] as const)('combine, times and divide into %s', async (target) => {
      const run = (operate: (bench: Bench, ...matrices: ReturnType<Bench['matrix']>[]) => void) =>
        onBoth(subject, (_, bench) => {
          const inputs = { a: scaled(bench), b: scaled(bench), apart: bench.stale(rows, columns, batch) };
          operate(bench, inputs[target], inputs.a, inputs.b);
          return {
            out: inputs[target],
            a: bench.vector(bench.valuesOf(inputs.a)),
            b: bench.vector(bench.valuesOf(inputs.b)),
          };
        });
      const { out, a, b } = await run(({ backend }, out, a, b) => backend.combine(out, 1 / 3, a, -0.7, b));
      expectWithin(out, (at) => ROUNDING * (Math.abs(a.expected[at] / 3) + Math.abs(0.7 * b.expected[at])), 'combine');
      expectRelative(
        (await run(({ backend }, out, a) => backend.combine(out, -1e50 / 7, a))).out,
        ROUNDING,
        'multiple',
      );
      expectWithin((await run(({ backend }, out, a) => backend.combine(out, 1, a, -1, a))).out, 0, 'difference');
      expectRelative((await run(({ backend }, out, a, b) => backend.times(out, a, b))).out, ROUNDING, 'times');
      expectRelative((await run(({ backend }, out, a, b) => backend.divide(out, a, b))).out, ROUNDING, 'divide');
    });

    it('sqrt, apart and in place', async () => {
      const { out, a } = await onBoth(subject, (backend, bench) => {
        const [out, a] = [bench.stale(rows, columns, batch), scaled(bench, bench.random)];
        backend.sqrt(out, a);
        backend.sqrt(a, a);
        return { out, a };
      });
      expectRelative(out, ROUNDING);
      expectRelative(a, ROUNDING);
    });

    it('dot, over any shapes with as many entries', async () => {
      const { product, square } = await onBoth(subject, (backend, bench) => {
        const a = bench.matrix(rows, columns, batch, () => 1e100 * bench.normal());
        const [product, square] = [bench.cell(), bench.cell()];
        backend.dot(product, a, bench.matrix(rows * columns * batch));
        backend.dot(square, a, a);
        return { product: product.matrix, square: square.matrix };
      });
      // Rounding errors in a long sum of one sign grow like a random walk.
      const count = rows * columns * batch;
      expectCell(product, ROUNDING * Math.sqrt(square.expected[1] * count));
      expectCell(square, ROUNDING * Math.sqrt(count) * square.expected[1]);
    });

    it('minimum', async () => {
      const outcomes = await onBoth(subject, (backend, bench) => {
        const [signed, positive, close] = [bench.cell(), bench.cell(), bench.cell()];
        const count = rows * columns * batch;
        backend.minimum(signed, scaled(bench));
        backend.minimum(positive, scaled(bench, bench.random));
        backend.minimum(
          close,
          bench.matrix(count, 1, 1, (i) => 1 - i * 2 ** -53),
        );
        return { signed: signed.matrix, positive: positive.matrix, close: close.matrix };
      });
      for (const [name, outcome] of Object.entries(outcomes)) expectCell(outcome, 0, name);
    });

    it.each(['left', 'right', 'both', 'neither'])('scale on %s, apart and in place', async (sides) => {
      const { out, a } = await onBoth(subject, (backend, bench) => {
        const [out, a] = [bench.stale(rows, columns, batch), bench.matrix(rows, columns, batch)];
        const side = (name: string, length: number) =>
          [name, 'both'].includes(sides) ? bench.matrix(length, 1, batch, (i) => wild(i) * bench.normal()) : undefined;
        const [left, right] = [side('left', rows), side('right', columns)];
        backend.scale(out, left, a, right);
        backend.scale(a, left, a, right);
        return { out, a };
      });
      expectRelative(out, ROUNDING);
      expectRelative(a, ROUNDING);
    });
  });

  describe.each(SQUARES)('entry by entry, order %i in a batch of %i', (n, batch) => {
    it('symmetrize, apart and in place', async () => {
      const { out, a } = await onBoth(subject, (backend, bench) => {
        const out = bench.stale(n, n, batch);
        const a = bench.matrix(n, n, batch, (i) => wild(i) * bench.random());
        backend.symmetrize(out, -0.3, a);
        backend.symmetrize(a, 1, a);
        return { out, a };
      });
      for (const outcome of [out, a]) {
        expectRelative(outcome, ROUNDING);
        expectSymmetric(outcome.actual, n);
      }
    });

    it('addDiagonal and divideBySums', async () => {
      const { added, divided } = await onBoth(subject, (backend, bench) => {
        const d = bench.matrix(n, 1, batch, (i) => wild(i) * bench.random());
        const added = bench.matrix(n, n, batch, (i) => wild(i) * bench.random());
        const divided = bench.matrix(n, n, batch);
        backend.addDiagonal(added, d);
        backend.divideBySums(divided, d);
        return { added, divided };
      });
      expectRelative(added, ROUNDING, 'addDiagonal');
      expectRelative(divided, ROUNDING, 'divideBySums');
    });
  });
}
