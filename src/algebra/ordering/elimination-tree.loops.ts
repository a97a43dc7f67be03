import { inversePermutation, listCount, NONE, type Pattern } from './pattern.loops.js';

export interface Tree {
  /** The first row below the diagonal in each column of L, and the number of such rows. */
  readonly parent: Int32Array;
  readonly counts: Int32Array;
}

export function eliminationTree(graph: Pattern, order: Int32Array): Tree {
  const n = listCount(graph);
  const position = inversePermutation(order);
  const indices = graph.indices;
  const parent = new Int32Array(n).fill(NONE);
  const counts = new Int32Array(n);
  const lastRow = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    lastRow[i] = i;
    for (let k = graph.starts[order[i]], end = graph.starts[order[i] + 1]; k < end; k++) {
      for (let j = position[indices[k]]; j < i && lastRow[j] !== i; j = parent[j]) {
        if (parent[j] === NONE) parent[j] = i;
        lastRow[j] = i;
        counts[j]++;
      }
    }
  }
  return { parent, counts };
}
