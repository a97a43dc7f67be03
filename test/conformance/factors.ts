/** Cholesky factors, triangular inverses and the factorization of one large matrix. */
import { describe, expect, it } from 'vitest';
import { DOUBLE } from '../../src/backends/backend.js';
import { inverseFactors } from '../../src/backends/inverse-factors.js';
import { Bench, CHAIN, type Entry, expectCell, expectWithin, onBoth, SQUARES, type Subject, wild } from './harness.js';

/** Ways for the last pivot of an identity matrix to go wrong. */
const flaws = (n: number): Record<string, Entry> => ({
  'a negative diagonal': (i, j) => (i !== j ? 0 : i === n - 1 ? -1 : 1),
  'a NaN': (i, j) => (i === n - 1 && j === 0 ? Number.NaN : Number(i === j)),
  ...(n > 1 && {
    'a negative pivot': (i, j) => (i === n - 1 && j === 0 ? 1.001 : Number(i === j)),
    'a zero pivot': (i, j) => Number(i === j || (i === n - 1 && j === 0)),
  }),
});

export function failureSuite(subject: Subject) {
  describe.each(SQUARES)('matrices that are not positive definite, order %i in a batch of %i', (n, batch) => {
    it('cholesky reports any one of them, and then recovers', async () => {
      const backend = subject();
      const bench = new Bench(backend);
      const [out, failed] = [bench.stale(n, n, batch), bench.cell()];
      for (const [name, flaw] of Object.entries({ ...flaws(n), zeros: () => 0 })) {
        const a = bench.symmetric(n, batch, (i, j, k) => (k === batch >> 1 ? flaw(i, j, k) : Number(i === j)));
        backend.cholesky(out, a, failed);
        expect((await backend.read(failed.matrix))[0][1], name).toBe(1);
      }
      backend.cholesky(out, bench.definite(n, batch), failed);
      expect((await backend.read(failed.matrix))[0][1]).toBe(0);
    });

    it.each([0, 1])('inverseFactors blames only matrix %i', async (spoiled) => {
      const backend = subject();
      const bench = new Bench(backend);
      const flags = backend.allocate(2);
      const entry = (index: number): Entry => {
        return (i, j, k) => (i !== j ? 0 : index === spoiled && k === batch - 1 && i === n - 1 ? -1 : 1);
      };
      const inversions = [0, 1].map((index) => ({
        out: bench.stale(n, n, batch),
        a: bench.symmetric(n, batch, entry(index)),
        failed: { matrix: flags, index },
      }));
      inverseFactors(backend, inversions);
      expect([...(await backend.read(flags))[0]]).toEqual([1 - spoiled, spoiled]);
    });

    it('a factorization reports it at each precision, and then recovers', async () => {
      const backend = subject();
      const bench = new Bench(backend);
      const [factorization, failed] = [backend.factorization(n), bench.cell()];
      for (const bits of backend.ladder) {
        for (const [name, flaw] of Object.entries(flaws(n))) {
          factorization.factor(bench.symmetric(n, 1, flaw), { bits, shift: 0 }, failed);
          expect((await backend.read(failed.matrix))[0][1], `${name} at ${bits} bits`).toBe(1);
        }
        factorization.factor(bench.definite(n), { bits, shift: 0 }, failed);
        expect((await backend.read(failed.matrix))[0][1]).toBe(0);
      }
    });
  });
}

export function factorSuite(subject: Subject) {
  describe.each(SQUARES)('triangular factors, order %i in a batch of %i', (n, batch) => {
    /** Nothing above the diagonal, and below it an error in proportion to `size`. */
    const triangular = (size: (i: number, j: number) => number) => (at: number) => {
      const [i, j] = [Math.floor(at / n) % n, at % n];
      return j > i ? 0 : CHAIN * size(i, j);
    };

    it.each([0, 100])('cholesky, with rows scaled up to 1e±%i', async (reach) => {
      const scale = (i: number) => wild(i, reach);
      const { out, a, failed } = await onBoth(subject, (backend, bench) => {
        const [out, a, failed] = [bench.stale(n, n, batch), bench.definite(n, batch, scale), bench.cell()];
        backend.cholesky(out, a, failed);
        return { out, a, failed: failed.matrix };
      });
      expectCell(failed, 0);
      expectWithin(a, 0, 'input');
      expectWithin(out, triangular(scale));
    });

    it.each([0, 100])('inverseFactors of two matrices, with rows scaled up to 1e±%i', async (reach) => {
      const scale = (i: number) => wild(i, reach);
      const { first, second, failed } = await onBoth(subject, (backend, bench) => {
        const [first, second, failed] = [bench.stale(n, n, batch), bench.stale(n, n, batch), bench.cell()];
        inverseFactors(backend, [
          { out: first, a: bench.definite(n, batch, scale), failed },
          { out: second, a: bench.definite(n, batch, scale), failed: bench.cell() },
        ]);
        return { first, second, failed: failed.matrix };
      });
      expectCell(failed, 0);
      const bound = triangular((_, j) => 1 / scale(j));
      for (const inverse of [first, second]) expectWithin(inverse, bound);
    });

    it.each([0, 100])('invertLower, apart and in place, with rows scaled up to 1e±%i', async (reach) => {
      const { out, l } = await onBoth(subject, (backend, bench) => {
        const [out, l] = [bench.stale(n, n, batch), bench.lower(n, batch, (i) => wild(i, reach))];
        backend.invertLower(out, l);
        backend.invertLower(l, l);
        return { out, l };
      });
      const bound = triangular((_, j) => 1 / wild(j, reach));
      expectWithin(out, bound, 'apart');
      expectWithin(l, bound, 'in place');
    });
  });

  describe.each([1, 2, 7, 33, 67, 261])('factorization of order %i', (n) => {
    /** Solves with a matrix of which only the lower triangle is right, twice over, at each precision. */
    async function checkSolves(shift: number, scale: (i: number) => number, make: (bench: Bench) => Float64Array) {
      for (const bits of subject().ladder) {
        const { failed, ...solutions } = await onBoth(subject, (backend, bench) => {
          const values = make(bench);
          const a = bench.matrix(n, n, 1, (i, j) => (j > i ? 1e250 : values[i * n + j]));
          const [one, three] = [1, 3].map((columns) => bench.matrix(n, columns, 1, (i) => scale(i) * bench.normal()));
          const [factorization, failed] = [backend.factorization(n), bench.cell()];
          factorization.factor(a, { bits, shift }, failed);
          factorization.solve(one);
          factorization.solve(three);
          return { failed: failed.matrix, one, three };
        });
        expectCell(failed, 0);
        for (const solution of Object.values(solutions)) {
          const row = (at: number) => Math.floor((at * n) / solution.actual.length);
          expectWithin(
            solution,
            (at) => 2 ** (9 - Math.min(bits, DOUBLE)) / scale(row(at)),
            `solution at ${bits} bits`,
          );
        }
      }
    }
    const unit = () => 1;

    it('solves with rows scaled from 1e-100 to 1e100', () =>
      checkSolves(0, wild, (bench) => bench.valuesOf(bench.definite(n, 1, wild))));

    it('shifts in proportion to the diagonal', () =>
      checkSolves(0.25, wild, (bench) => bench.valuesOf(bench.definite(n, 1, wild))));

    it('takes a zero on the diagonal as 1', () =>
      checkSolves(0, unit, (bench) => bench.valuesOf(bench.definite(n, 1, (i) => Number(i !== n >> 1)))));

    it('solves for right-hand sides far outside the range of single precision', async () => {
      const bits = subject().ladder[0];
      const { b } = await onBoth(subject, (backend, bench) => {
        const b = bench.matrix(n, 2, 1, (_, j) => wild(j) * bench.normal());
        const factorization = backend.factorization(n);
        factorization.factor(bench.definite(n), { bits, shift: 0 }, bench.cell());
        factorization.solve(b);
        return { b };
      });
      expectWithin(b, (at) => 2 ** (9 - Math.min(bits, DOUBLE)) * wild(at % 2));
    });

    it('factors a matrix of condition 1e12 at full precision', async () => {
      const { b, failed } = await onBoth(subject, (backend, bench) => {
        const a = bench.symmetric(n, 1, (i, j) => 1 + (i === j ? n * 1e-12 : 0));
        const [b, factorization, failed] = [bench.matrix(n), backend.factorization(n), bench.cell()];
        factorization.factor(a, { bits: Math.max(...backend.ladder), shift: 0 }, failed);
        factorization.solve(b);
        return { b, failed: failed.matrix };
      });
      expectCell(failed, 0);
      expectWithin(b, 2 ** -48 * 1e12 * Math.hypot(...b.expected));
    });
  });
}
