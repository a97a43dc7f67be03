import { inversePermutation, listCount, NONE, type Pattern } from './pattern.js';

/** Wide enough for dense kernels to run at full speed, and narrow enough for plain loops to factor a diagonal tile. */
export const MAX_WIDTH = 64;

/** The shape of a factor L. A supernode is a run of columns that is stored as one dense panel. */
export interface Supernodes {
  /** The node in each position. Everything below counts in positions. */
  readonly order: Int32Array;
  /** Supernode s has the columns from `firstColumn[s]` to `firstColumn[s + 1]`. */
  readonly firstColumn: Int32Array;
  readonly supernodeOf: Int32Array;
  /** The rows of each panel, rising. They begin with its own columns. */
  readonly rows: Pattern;
  /** Where each panel begins among the factor's entries, and last their number. */
  readonly offsets: Float64Array;
  readonly flops: number;
}

/** The symbolic factorization of a graph, in an order with the same fill as `fillOrder`. */
export function findSupernodes(graph: Pattern, fillOrder: Int32Array): Supernodes {
  const tree = eliminationTree(graph, fillOrder);
  const visit = postorder(tree);
  const renamed = inversePermutation(visit);
  const order = visit.map((k) => fillOrder[k]);
  const parent = visit.map((k) => (tree.parent[k] === NONE ? NONE : renamed[tree.parent[k]]));
  const counts = visit.map((k) => tree.counts[k]);
  const firstColumn = partition({ parent, counts });

  const supernodeOf = new Int32Array(order.length);
  const starts = new Int32Array(firstColumn.length);
  const offsets = new Float64Array(firstColumn.length);
  let flops = 0;
  for (let s = 0; s + 1 < firstColumn.length; s++) {
    const width = firstColumn[s + 1] - firstColumn[s];
    const below = counts[firstColumn[s + 1] - 1];
    for (let j = firstColumn[s]; j < firstColumn[s + 1]; j++) supernodeOf[j] = s;
    starts[s + 1] = starts[s] + width + below;
    offsets[s + 1] = offsets[s] + width * (width + below);
    flops += ((width + below) ** 3 - below ** 3) / 3;
  }

  // Row i lies in the panels on the paths from its earlier neighbours up to its own.
  const position = inversePermutation(order);
  const indices = new Int32Array(starts[starts.length - 1]);
  const next = starts.slice();
  const lastRow = new Int32Array(starts.length).fill(NONE);
  for (let i = 0; i < order.length; i++) {
    indices[next[supernodeOf[i]]++] = i;
    lastRow[supernodeOf[i]] = i;
    for (let k = graph.starts[order[i]], end = graph.starts[order[i] + 1]; k < end; k++) {
      const j = position[graph.indices[k]];
      if (j > i) continue;
      for (let s = supernodeOf[j]; lastRow[s] !== i; s = supernodeOf[parent[firstColumn[s + 1] - 1]]) {
        lastRow[s] = i;
        indices[next[s]++] = i;
      }
    }
  }
  return { order, firstColumn, supernodeOf, rows: { starts, indices }, offsets, flops };
}

interface Tree {
  /** The first row below the diagonal in each column of L, and the number of such rows. */
  readonly parent: Int32Array;
  readonly counts: Int32Array;
}

function eliminationTree(graph: Pattern, order: Int32Array): Tree {
  const n = listCount(graph);
  const position = inversePermutation(order);
  const parent = new Int32Array(n).fill(NONE);
  const counts = new Int32Array(n);
  const lastRow = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    lastRow[i] = i;
    for (let k = graph.starts[order[i]], end = graph.starts[order[i] + 1]; k < end; k++) {
      for (let j = position[graph.indices[k]]; j < i && lastRow[j] !== i; j = parent[j]) {
        if (parent[j] === NONE) parent[j] = i;
        lastRow[j] = i;
        counts[j]++;
      }
    }
  }
  return { parent, counts };
}

/** Every subtree becomes a run of columns. The longest child comes last, where it can share a panel with its parent. */
function postorder({ parent, counts }: Tree): Int32Array {
  const n = parent.length;
  const sizes = new Int32Array(n).fill(1);
  const longestChild = new Int32Array(n).fill(NONE);
  for (let j = 0; j < n; j++) {
    const p = parent[j];
    if (p === NONE) continue;
    sizes[p] += sizes[j];
    if (longestChild[p] === NONE || counts[j] >= counts[longestChild[p]]) longestChild[p] = j;
  }
  const visit = new Int32Array(n);
  const place = new Int32Array(n);
  /** The last place still free for the other children of a column, or at n for the roots. */
  const vacant = new Int32Array(n + 1).fill(n - 1);
  for (let j = n - 1; j >= 0; j--) {
    const p = parent[j] === NONE ? n : parent[j];
    if (p < n && longestChild[p] === j) place[j] = place[p] - 1;
    else {
      place[j] = vacant[p];
      vacant[p] -= sizes[j];
    }
    visit[place[j]] = j;
    vacant[j] = place[j] - 1 - (longestChild[j] === NONE ? 0 : sizes[longestChild[j]]);
  }
  return visit;
}

/** Relaxed supernodes: a column joins its child's panel while few of the stored entries are zeros. */
function partition({ parent, counts }: Tree): Int32Array {
  const firstColumn: number[] = [];
  let width = 0;
  let nonzeros = 0;
  for (let j = 0; j < parent.length; j++) {
    width++;
    nonzeros += counts[j];
    const stored = width * counts[j] + (width * (width - 1)) / 2;
    if (j > 0 && parent[j - 1] === j && width <= MAX_WIDTH && stored - nonzeros <= 2 + stored / 8) continue;
    firstColumn.push(j);
    width = 1;
    nonzeros = counts[j];
  }
  firstColumn.push(parent.length);
  return new Int32Array(firstColumn);
}
