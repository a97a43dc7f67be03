import { LANES } from '../passes.js';
import { NEGLIGIBLE, type TrianglePasses } from '../triangle-passes.js';

export const plainTrianglePasses: TrianglePasses = {
  // Only the triangle is ever large enough to lie outside, and the separate passes keep SIMD for the rest.
  addGroups: () => false,

  addLanes(out, first, count, owners, traces) {
    for (let lane = 0; lane < count; lane++) {
      const i = owners[first + lane];
      const row = out.row(i);
      for (let other = 0; other <= first + lane; other++) {
        const j = owners[other];
        if (j <= i) row[j] += traces[other * LANES + lane];
        else out.row(j)[i] += traces[other * LANES + lane];
      }
    }
  },

  scaleRows(a, scales) {
    const negligible = a.arrays[0] instanceof Float32Array ? NEGLIGIBLE : 0;
    for (let i = 0; i < a.addresses.length; i++) {
      const row = a.row(i);
      for (let j = 0; j <= i; j++) {
        const value = row[j] * scales[i] * scales[j];
        row[j] = Math.abs(value) < negligible ? 0 : value;
      }
    }
  },
};
