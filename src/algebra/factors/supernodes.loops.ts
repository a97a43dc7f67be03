import { type Int, type Real, real } from '../loops/numbers.js';
import { eliminationTree, type Tree } from '../ordering/elimination-tree.loops.js';
import { groupBy, listLength, lookUp, NONE, type Pattern, PatternBuilder } from '../ordering/pattern.loops.js';

/** Wide enough for dense kernels to run at full speed, and narrow enough for plain loops to factor a diagonal tile. */
export const MAX_WIDTH: Int = 96;
/** The entries of a factor are indexed by 32-bit integers. */
export const MAX_ENTRIES: Real = 2147483647;
/** In flops of a dense product: scattering one entry of an update, keeping one zero, and visiting one more panel. */
const SCATTER_COST: Real = 40;
const ZERO_COST: Real = 200;
const PANEL_COST: Real = 500;

/** The shape of a factor L. A supernode is a run of columns that is stored as one dense panel. */
export interface Supernodes {
  readonly count: Int;
  /** The node in each position. Everything below counts in positions. */
  readonly order: Int32Array;
  /** Supernode s has the columns from `firstColumn[s]` to `firstColumn[s + 1]`. */
  readonly firstColumn: Int32Array;
  readonly supernodeOf: Int32Array;
  /** The rows of each panel, rising. They begin with its own columns. */
  readonly rows: Pattern;
  /** Where each panel begins among the factor's entries, and last their number. */
  readonly offsets: Int32Array;
  /** The most rows in a panel. */
  readonly height: Int;
  readonly flops: Real;
}

export function panelWidth(shape: Supernodes, s: Int): Int {
  return shape.firstColumn[s + 1] - shape.firstColumn[s];
}

function panelFlops(width: Real, below: Real): Real {
  return width * (below * (below + width) + (width * width) / 3);
}

/** The symbolic factorization of a graph, in an order with the same fill as `fillOrder`. Null if it is too large. */
export function findSupernodes(graph: Pattern, fillOrder: Int32Array): Supernodes | null {
  const tree = eliminationTree(graph, fillOrder);
  const groups = inPostorder(tree, amalgamate(tree));
  const order = lookUp(fillOrder, groups.columns.indices);
  const below = rowsBelow(graph, order, groups);

  const firstColumn = new Int32Array(order.length + 1);
  const offsets = new Int32Array(order.length + 1);
  const supernodeOf = new Int32Array(order.length);
  const rows = new PatternBuilder();
  let flops: Real = 0;
  let count = 0;
  let tallest = 0;
  for (let g = 0, j = 0; g < groups.parent.length; g++) {
    for (const end = groups.columns.starts[g + 1]; j < end; count++) {
      const panels = ((end - j + MAX_WIDTH - 1) / MAX_WIDTH) | 0;
      const width = ((end - j + panels - 1) / panels) | 0;
      const height = end - j + listLength(below, g);
      if (real(width) * height + offsets[count] > MAX_ENTRIES) return null;
      for (let i = j; i < end; i++) rows.add(i);
      rows.addList(below, g);
      rows.endList();
      for (let c = 0; c < width; c++) supernodeOf[j++] = count;
      firstColumn[count + 1] = j;
      offsets[count + 1] = offsets[count] + width * height;
      flops += panelFlops(width, height - width);
      if (height > tallest) tallest = height;
    }
  }
  return {
    count,
    order,
    firstColumn: firstColumn.slice(0, count + 1),
    supernodeOf,
    rows: rows.build(),
    offsets: offsets.slice(0, count + 1),
    height: tallest,
    flops,
  };
}

/**
 * Relaxed supernodes: a group of columns joins its parent's when the zeros that it must then keep cost less than
 * scattering its update. Gives the last column of each column's group.
 */
function amalgamate(tree: Tree): Int32Array {
  const parent = tree.parent;
  const counts = tree.counts;
  const n = parent.length;
  const widths = new Int32Array(n).fill(1);
  const joinsParent = new Int32Array(n);
  // The longest child goes first: its columns have the most in common with its parent.
  const byCount = groupBy(counts, n).indices;
  const parents = lookUp(parent, byCount);
  for (let k = 0; k < n; k++) if (parents[k] === NONE) parents[k] = n;
  const children = groupBy(parents, n + 1);
  for (let p = 0; p < n; p++) {
    for (let k = children.starts[p + 1] - 1; k >= children.starts[p]; k--) {
      const child = byCount[children.indices[k]];
      const width = widths[child];
      const height = widths[p] + counts[p];
      const below = counts[child];
      const added = panelFlops(width, height) - panelFlops(width, below) + ZERO_COST * width * (height - below);
      if (added > PANEL_COST + (SCATTER_COST * below * below) / 2) continue;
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
function inPostorder(tree: Tree, tops: Int32Array): Groups {
  const n = tops.length;
  const above = new Int32Array(n);
  const sizes = new Int32Array(n + 1);
  for (let j = 0; j < n; j++) {
    if (tops[j] !== j) continue;
    above[j] = tree.parent[j] === NONE ? n : tops[tree.parent[j]];
    sizes[j] += 1;
    sizes[above[j]] += sizes[j];
  }
  const count = sizes[n];
  const parent = new Int32Array(count);
  const counts = new Int32Array(count);
  const place = new Int32Array(n + 1).fill(NONE);
  /** The last place still free for the children of a group, or at n for the roots. */
  const vacant = new Int32Array(n + 1).fill(count - 1);
  for (let j = n - 1; j >= 0; j--) {
    if (tops[j] !== j) continue;
    place[j] = vacant[above[j]];
    vacant[above[j]] -= sizes[j];
    vacant[j] = place[j] - 1;
    parent[place[j]] = place[above[j]];
    counts[place[j]] = tree.counts[j];
  }
  return { parent, counts, columns: groupBy(lookUp(place, tops), count) };
}

/** Row i lies in the groups on the paths from its earlier neighbours up to its own. */
function rowsBelow(graph: Pattern, order: Int32Array, groups: Groups): Pattern {
  const parent = groups.parent;
  const starts = new Int32Array(parent.length + 1);
  const groupOf = new Int32Array(order.length);
  for (let g = 0; g < parent.length; g++) {
    starts[g + 1] = starts[g] + groups.counts[g];
    for (let i = groups.columns.starts[g]; i < groups.columns.starts[g + 1]; i++) groupOf[order[i]] = g;
  }
  const indices = new Int32Array(starts[parent.length]);
  const next = starts.slice();
  const lastRow = new Int32Array(parent.length).fill(NONE);
  const neighbours = graph.indices;
  for (let i = 0; i < order.length; i++) {
    const own = groupOf[order[i]];
    for (let k = graph.starts[order[i]], end = graph.starts[order[i] + 1]; k < end; k++) {
      for (let g = groupOf[neighbours[k]]; g < own && lastRow[g] !== i; g = parent[g]) {
        lastRow[g] = i;
        indices[next[g]++] = i;
      }
    }
  }
  return { starts, indices };
}
