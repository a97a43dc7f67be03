import { eliminationTree, type Tree } from '../ordering/elimination-tree.js';
import { groupBy, listLength, NONE, type Pattern, PatternBuilder } from '../ordering/pattern.js';

/** Wide enough for dense kernels to run at full speed, and narrow enough for plain loops to factor a diagonal tile. */
export const MAX_WIDTH = 64;
/** Below this many multiplications, a plain loop is quicker than a call to a kernel. */
export const KERNEL_WORK = 1500;
/** In flops of a dense product: scattering one entry of an update, keeping one zero, and visiting one more panel. */
const SCATTER_COST = 40;
const ZERO_COST = 200;
const PANEL_COST = 500;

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

const panelFlops = (width: number, below: number): number => width * (below * (below + width) + (width * width) / 3);

/** The symbolic factorization of a graph, in an order with the same fill as `fillOrder`. */
export function findSupernodes(graph: Pattern, fillOrder: Int32Array): Supernodes {
  const tree = eliminationTree(graph, fillOrder);
  const groups = inPostorder(tree, amalgamate(tree));
  const order = groups.columns.indices.map((k) => fillOrder[k]);
  const below = rowsBelow(graph, order, groups);

  const firstColumn = [0];
  const offsets = [0];
  const supernodeOf = new Int32Array(order.length);
  const rows = new PatternBuilder();
  let flops = 0;
  for (let g = 0, j = 0, s = 0; g < groups.parent.length; g++) {
    for (const end = groups.columns.starts[g + 1]; j < end; s++) {
      const width = Math.ceil((end - j) / Math.ceil((end - j) / MAX_WIDTH));
      const height = end - j + listLength(below, g);
      for (let i = j; i < end; i++) rows.add(i);
      rows.addList(below, g);
      rows.endList();
      for (let c = 0; c < width; c++) supernodeOf[j++] = s;
      firstColumn.push(j);
      offsets.push(offsets[s] + width * height);
      flops += panelFlops(width, height - width);
    }
  }
  return {
    order,
    firstColumn: new Int32Array(firstColumn),
    supernodeOf,
    rows: rows.build(),
    offsets: new Float64Array(offsets),
    flops,
  };
}

/**
 * Relaxed supernodes: a group of columns joins its parent's when the zeros that it must then keep cost less than
 * scattering its update. Gives the last column of each column's group.
 */
function amalgamate({ parent, counts }: Tree): Int32Array {
  const n = parent.length;
  const widths = new Int32Array(n).fill(1);
  const joinsParent = new Uint8Array(n);
  // The longest child goes first: its columns have the most in common with its parent.
  const byCount = groupBy(counts, n).indices;
  const children = groupBy(
    byCount.map((j) => (parent[j] === NONE ? n : parent[j])),
    n + 1,
  );
  for (let p = 0; p < n; p++) {
    for (let k = children.starts[p + 1] - 1; k >= children.starts[p]; k--) {
      const child = byCount[children.indices[k]];
      const width = widths[child];
      const height = widths[p] + counts[p];
      const added =
        panelFlops(width, height) - panelFlops(width, counts[child]) + ZERO_COST * width * (height - counts[child]);
      const saved = PANEL_COST + (SCATTER_COST * counts[child] ** 2) / 2;
      if (added > saved) continue;
      joinsParent[child] = 1;
      widths[p] += width;
    }
  }
  const tops = new Int32Array(n);
  for (let j = n - 1; j >= 0; j--) tops[j] = joinsParent[j] ? tops[parent[j]] : j;
  return tops;
}

/** The tree of the groups, with the columns of each. */
interface Groups extends Tree {
  readonly columns: Pattern;
}

/** Numbers the groups so that every subtree is a run, which keeps the panels that update one another close. */
function inPostorder({ parent, counts }: Tree, tops: Int32Array): Groups {
  const n = parent.length;
  const above = (top: number): number => (parent[top] === NONE ? n : tops[parent[top]]);
  const sizes = new Int32Array(n + 1);
  for (let j = 0; j < n; j++) if (tops[j] === j) sizes[above(j)] += ++sizes[j];
  const count = sizes[n];
  const groups = { parent: new Int32Array(count), counts: new Int32Array(count) };
  const place = new Int32Array(n + 1).fill(NONE);
  /** The last place still free for the children of a group, or at n for the roots. */
  const vacant = new Int32Array(n + 1).fill(count - 1);
  for (let j = n - 1; j >= 0; j--) {
    if (tops[j] !== j) continue;
    place[j] = vacant[above(j)];
    vacant[above(j)] -= sizes[j];
    vacant[j] = place[j] - 1;
    groups.parent[place[j]] = place[above(j)];
    groups.counts[place[j]] = counts[j];
  }
  return {
    ...groups,
    columns: groupBy(
      tops.map((top) => place[top]),
      count,
    ),
  };
}

/** Row i lies in the groups on the paths from its earlier neighbours up to its own. */
function rowsBelow(graph: Pattern, order: Int32Array, { parent, counts, columns }: Groups): Pattern {
  const starts = new Int32Array(parent.length + 1);
  const groupOf = new Int32Array(order.length);
  for (let g = 0; g < parent.length; g++) {
    starts[g + 1] = starts[g] + counts[g];
    for (let i = columns.starts[g]; i < columns.starts[g + 1]; i++) groupOf[order[i]] = g;
  }
  const indices = new Int32Array(starts[parent.length]);
  const next = starts.slice();
  const lastRow = new Int32Array(parent.length).fill(NONE);
  for (let i = 0; i < order.length; i++) {
    const own = groupOf[order[i]];
    for (let k = graph.starts[order[i]], end = graph.starts[order[i] + 1]; k < end; k++) {
      for (let g = groupOf[graph.indices[k]]; g < own && lastRow[g] !== i; g = parent[g]) {
        lastRow[g] = i;
        indices[next[g]++] = i;
      }
    }
  }
  return { starts, indices };
}
