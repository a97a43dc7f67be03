/** The CPU's own storage of a Gram matrix, at orders that take one band and several. */
import { describe, expect, it } from 'vitest';
import { DOUBLE, type LinearMap, type Matrix, SINGLE } from '../../src/backends/backend.js';
import { openGram } from '../../src/backends/gram.js';
import { FORMULAS, randomFamily, sparseRows } from './constraints.js';
import { Bench, expectNormwise, type Subject } from './harness.js';

const unit = () => 1;

export function triangleSuite(subject: Subject) {
  describe.each([3, 70, 1601])('a triangle of order %i', (m) => {
    it('inverts the sum of its maps, as the precision rises and falls', async () => {
      const backend = subject();
      const bench = new Bench(backend);
      const order = 6;
      const identity = bench.symmetric(order, 2, (i, j) => Number(i === j));
      const formulas = Object.values(FORMULAS).flat();
      const blocks = backend.matrixMap(randomFamily(bench, { count: m, order, batch: 2, formulas }, unit));
      const starts = Int32Array.from({ length: m + 1 }, (_, i) => i);
      const values = new Float64Array(m).fill(Math.sqrt(m));
      const diagonal = { rows: m, columns: m, starts, indices: starts.slice(0, m), values };
      const vectors = [diagonal, sparseRows(bench, m, 40, 3 / m, unit), sparseRows(bench, m, 5, 1, unit)].map((a) => ({
        map: backend.vectorMap(a),
        ones: bench.matrix(a.columns, 1, 1, unit),
      }));

      const x = bench.matrix(m);
      const image = backend.allocate(m);
      const addImage = (map: LinearMap, like: Matrix) => {
        const point = backend.allocate(like.rows, like.columns, like.batch);
        map.adjoint(point, 1, x);
        map.apply(image, 1, point);
      };
      addImage(blocks, identity);
      for (const { map, ones } of vectors) addImage(map, ones);
      const [b] = await backend.read(image);

      const gram = openGram(backend, m);
      for (const bits of [SINGLE, SINGLE, DOUBLE, DOUBLE, SINGLE]) {
        const target = gram.begin(bits);
        blocks.addGram(target, identity, identity, bits);
        for (const { map, ones } of vectors) map.addGram(target, ones);
        const failed = bench.cell();
        gram.factor(0, failed);
        expect((await backend.read(failed.matrix))[0][1]).toBe(0);
        for (const width of [1, 3]) {
          const columns = (u: Float64Array) => bench.matrix(m, width, 1, (i, j) => (j + 1) * u[i]);
          const solved = columns(b);
          gram.solve(solved);
          const [actual, expected] = await backend.read(solved, columns(bench.valuesOf(x)));
          expectNormwise({ actual, expected }, 2 ** (12 - bits), `${width} columns at ${bits} bits`);
        }
      }
    });
  });
}
