import type { Passes } from '../passes.js';
import type { Engine } from './engine.js';
import { simdTrianglePasses } from './simd-triangle-passes.js';

/** The passes of kernels/passes/, on arrays in an engine's memory. */
export function simdPasses(engine: Engine): Passes {
  const { exports: wasm, at } = engine;
  // biome-ignore format: a BLAS signature reads best on one line
  return {
    ...simdTrianglePasses(engine),
    fill: (n, out, value) => wasm.fill(n, at(out), value),
    scale: (n, out, alpha, a) => wasm.scale(n, at(out), alpha, at(a)),
    combine: (n, out, alpha, a, beta, b) => wasm.combine(n, at(out), alpha, at(a), beta, at(b)),
    copyLower: (n, out, a) => wasm.copyLower(n, at(out), at(a)),
    transpose: (rows, columns, out, ldo, a, lda) => wasm.transpose(rows, columns, at(out), ldo, at(a), lda),
    mirror: (n, a) => wasm.mirror(n, at(a)),
    symmetrize: (n, out, alpha, a) => wasm.symmetrize(n, at(out), alpha, at(a)),
    multiplyRows: ({ starts, indices, values }, first, count, width, alpha, b, ldb, beta, c, ldc) =>
      wasm.multiplyRows(count, at(starts) + 4 * first, at(indices), at(values), width, alpha, at(b), ldb, beta, at(c), ldc),
    substitute: ({ rows, starts, indices, values }, backward, width, x) =>
      wasm.substitute(rows, at(starts), at(indices), at(values), backward, width, at(x)),
    spreadRows: ({ rows, starts, indices, values }, y, out) =>
      wasm.spreadRows(rows, at(starts), at(indices), at(values), at(y), at(out)),
    sample: ({ rows, columns }, count, u, ldu, out) =>
      wasm.sample(u.BYTES_PER_ELEMENT, count, at(rows), at(columns), at(u), ldu, at(out)),
    addSample: ({ rows, columns }, values, out, ldo) =>
      wasm.addSample(out.BYTES_PER_ELEMENT, rows.length, at(rows), at(columns), at(values), at(out), ldo),
    sampleLanes: ({ rows, columns }, count, terms, left, right, out) =>
      wasm.sampleLanes(count, at(rows), at(columns), terms, at(left), at(right), at(out)),
    addProductSample: ({ rows, columns }, count, width, a, b, out) =>
      wasm.addProductSample(count, at(rows), at(columns), width, at(a), at(b), at(out)),
  };
}
