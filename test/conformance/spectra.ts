import { describe, expect, it } from 'vitest';
import { DOUBLE, type Matrix, SINGLE } from '../../src/backends/backend.js';
import { ExtendedBackend } from '../../src/backends/extended/extended-backend.js';
import { leastEigenvalues } from '../../src/backends/least-eigenvalues.js';
import { Bench, expectCell, expectWithin, largest, onBoth, SQUARES, type Subject, wild } from './harness.js';

export const SPECTRA: Record<string, (bench: Bench, n: number, batch: number) => Matrix> = {
  'random, each at its own scale': (bench, n, batch) =>
    bench.symmetric(n, batch, (_i, _j, k) => wild(k) * bench.normal()),
  'nearly the identity': (bench, n, batch) =>
    bench.symmetric(n, batch, (i, j) => Number(i === j) + 1e-9 * bench.normal()),
  graded: (bench, n, batch) => bench.definite(n, batch, (i) => 10 ** ((-8 * i) / n)),
  'of rank one': (bench, n, batch) => bench.symmetric(n, batch, () => 1),
  'diagonal or zero': (bench, n, batch) =>
    bench.symmetric(n, batch, (i, j, k) => (i === j && k !== 1 ? (i % 3) - 1 : 0)),
  'with a zero diagonal': (bench, n, batch) => bench.symmetric(n, batch, (i, j) => Number(i === j + 1)),
};

/** Checks VᵀΛV = a relative to the largest eigenvalue, and V Vᵀ = I, on the bench's back end. */
export async function expectEigensystem(bench: Bench, a: Matrix, values: Matrix, vectors: Matrix, error: number) {
  const { backend } = bench;
  const { rows: n, batch } = a;
  const [scaled, residual] = [backend.allocate(n, n, batch), backend.allocate(n, n, batch)];
  const defect = bench.symmetric(n, batch, (i, j) => Number(i === j));
  backend.scale(scaled, values, vectors);
  backend.combine(residual, 1, a);
  backend.multiply(residual, vectors, scaled, { transposeA: true, beta: -1 });
  backend.multiply(defect, vectors, vectors, { transposeB: true, beta: -1 });
  const [spectrum, ...read] = await backend.read(values, residual, defect);
  const norms = Array.from({ length: batch }, (_, k) => largest(spectrum.subarray(k * n, (k + 1) * n)));
  const expected = new Float64Array(n * n * batch);
  expectWithin({ actual: read[0], expected }, (at) => error * norms[Math.floor(at / (n * n))], 'residual');
  expectWithin({ actual: read[1], expected }, error, 'orthogonality');
}

export function spectrumSuite(subject: Subject) {
  describe.each(SQUARES)('spectra, order %i in a batch of %i', (n, batch) => {
    const kinds = Object.keys(SPECTRA).slice(0, n > 100 ? 2 : undefined);

    describe.each([SINGLE, DOUBLE])('eigen at %i bits', (bits) => {
      it.each(kinds)('%s', async (kind) => {
        const bench = new Bench(subject());
        const [a, values, vectors] = [
          SPECTRA[kind](bench, n, batch),
          bench.stale(n, 1, batch),
          bench.stale(n, n, batch),
        ];
        subject().eigen(values, vectors, a, bits);
        const read = await subject().read(a, values, vectors);
        expectWithin({ actual: read[0], expected: bench.valuesOf(a) }, 0, 'input');
        const judge = new Bench(new ExtendedBackend());
        const [input, found, basis] = read.map((entries) => {
          const columns = entries.length / (n * batch);
          return judge.matrix(n, columns, batch, (i, j, k) => entries[(k * n + i) * columns + j]);
        });
        await expectEigensystem(judge, input, found, basis, (32 + 4 * n) * 2 ** -bits);
      });
    });

    async function checkLeast(make: (bench: Bench) => Matrix[]) {
      for (const tolerance of [1e-3, 0.05]) {
        const { least } = await onBoth(subject, (backend, bench) => {
          const [[a, f], least] = [make(bench), bench.cell()];
          backend.leastEigenvalue(least, a, f, tolerance);
          return { least: least.matrix };
        });
        expectCell(least, tolerance * Math.max(1, Math.abs(least.expected[1])), `least to ${tolerance}`);
      }
    }

    it.each(kinds)('leastEigenvalue: %s', (kind) => checkLeast((bench) => [SPECTRA[kind](bench, n, batch)]));

    it('leastEigenvalue under a factor', () =>
      checkLeast((bench) => [bench.symmetric(n, batch), bench.lower(n, batch)]));

    it('leastEigenvalue under a factor that undoes scaling by 1e±100', () =>
      checkLeast((bench) => {
        const l = bench.valuesOf(bench.lower(n, batch));
        return [
          bench.symmetric(n, batch, (i, j) => wild(i) * wild(j) * bench.normal()),
          bench.matrix(n, n, batch, (i, j, k) => l[(k * n + i) * n + j] / wild(j)),
        ];
      }));

    it('leastEigenvalues keeps two of unlike magnitudes apart', async () => {
      const found = await onBoth(subject, (backend, bench) => {
        const [small, large] = [1, 1e4].map((size) => ({
          out: bench.cell(),
          a: bench.symmetric(n, batch, () => size * bench.normal()),
          f: bench.lower(n, batch),
        }));
        leastEigenvalues(backend, [large, small], 1e-3);
        return { small: small.out.matrix, large: large.out.matrix };
      });
      for (const [name, least] of Object.entries(found)) {
        expectCell(least, 1e-3 * Math.max(1, Math.abs(least.expected[1])), name);
      }
    });

    it('eigen ends on a matrix that is not finite', async () => {
      const bench = new Bench(subject());
      const a = bench.symmetric(n, batch, (i) => (i === n - 1 ? Number.NaN : 1));
      const values = bench.stale(n, 1, batch);
      subject().eigen(values, bench.stale(n, n, batch), a, DOUBLE);
      expect((await subject().read(values))[0].every(Number.isFinite)).toBe(false);
    });
  });
}
