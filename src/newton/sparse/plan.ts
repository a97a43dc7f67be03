import { findSupernodes, type Supernodes } from '../../algebra/factors/supernodes.js';
import { minimumDegreeOrder } from '../../algebra/ordering/minimum-degree.js';
import { invert, listCount, listLength, NONE, type Pattern, PatternBuilder } from '../../algebra/ordering/pattern.js';
import type { SparseRows } from '../../algebra/sparse.js';
import type { StandardForm } from '../../restate/standard-form.js';
import { type BlockPieces, findPieces } from './blocks.js';
import { collectTerms } from './terms.js';

/** The lengths that are tried as the longest term to multiply out. */
const LENGTH_LIMITS = [30, 100, 300, 1000, Number.POSITIVE_INFINITY];
/** A border gains little unless its terms meet this many times more rows than their own number. */
const ROWS_PER_LONG_TERM = 4;
/** Multiplying out is the more accurate way, so it may cost this many times more, and anything up to `CHEAP` flops. */
const ACCURACY_PREMIUM = 2;
const CHEAP = 2e6;
/** The entries of a factor are indexed by 32-bit integers. */
const MAX_ENTRIES = 2 ** 31 - 1;

interface Structure {
  readonly form: StandardForm;
  readonly terms: SparseRows;
  readonly pieces: BlockPieces;
}

/**
 * The symbolic side of a sparse Newton system. Its nodes are the m rows of A, then one border node for each free
 * variable and each long term.
 */
export interface SparsePlan extends Structure {
  /** A term with more entries than this is long: it borders the matrix instead of filling it. */
  readonly longest: number;
  /** The term of each border node. The free variables come first. */
  readonly border: Int32Array;
  readonly shape: Supernodes;
  /** Of one assembly and factorization. */
  readonly flops: number;
  readonly bytes: number;
}

/** Plans the sparse Newton system, unless it would take more than `flopLimit`. */
export function analyze(form: StandardForm, flopLimit: number): SparsePlan | undefined {
  const pieces = findPieces(form);
  if (2 * pieces.work + cliqueFlops(longestList(pieces.rows)) > flopLimit) return undefined;
  const structure = { form, pieces, terms: collectTerms(form) };
  let chosen: SparsePlan | undefined;
  let limit = flopLimit;
  for (const longest of promisingLimits(structure)) {
    chosen = planWith(structure, longest, limit) ?? chosen;
    if (chosen) limit = Math.min(limit, Math.max(ACCURACY_PREMIUM * chosen.flops, CHEAP));
  }
  return chosen;
}

/** The length limits that give different borders, without those whose long terms are too many to gain from one. */
function promisingLimits(structure: Structure): number[] {
  const { terms } = structure;
  const crowds = freeCounts(structure);
  const limits: number[] = [];
  let previous = NONE;
  for (const longest of LENGTH_LIMITS) {
    const touched = new Uint8Array(terms.columns);
    let long = 0;
    for (let t = 0; t < terms.rows; t++) {
      if (listLength(terms, t) <= longest) continue;
      long++;
      for (let k = terms.starts[t]; k < terms.starts[t + 1]; k++) touched[terms.indices[k]] = 1;
    }
    const crowded = crowds.filter((count) => count > longest).length;
    const rows = touched.reduce((sum, flag) => sum + flag, 0);
    if (long + crowded !== previous && (crowded > 0 || ROWS_PER_LONG_TERM * long <= rows)) limits.push(longest);
    previous = long + crowded;
  }
  return limits;
}

const cliqueFlops = (size: number): number => size ** 3 / 3;
const listLengths = (pattern: Pattern): Int32Array => pattern.starts.slice(1).map((end, i) => end - pattern.starts[i]);
const longestList = (pattern: Pattern): number => listLengths(pattern).reduce((a, b) => Math.max(a, b), 0);

/** The number of free variables in each row. */
function freeCounts({ form, terms }: Structure): Int32Array {
  const counts = new Int32Array(form.A.rows);
  for (let k = 0; k < terms.starts[form.cones.free]; k++) counts[terms.indices[k]]++;
  return counts;
}

function planWith(structure: Structure, longest: number, flopLimit: number): SparsePlan | undefined {
  const { form, terms, pieces } = structure;
  const border: number[] = [];
  let assembly = 2 * pieces.work;
  let clique = 0;
  for (let t = 0; t < terms.rows; t++) {
    const length = listLength(terms, t);
    if (t < form.cones.free || length > longest) border.push(t);
    assembly += length > longest ? length : length * (length + 1);
    if (length <= longest) clique = Math.max(clique, length);
  }
  const budget = flopLimit - assembly;
  if (cliqueFlops(clique) > budget) return undefined;
  const graph = adjacency(structure, longest, border, budget);
  const order = graph && minimumDegreeOrder(graph, prerequisites(structure, longest, border), budget);
  if (!order) return undefined;
  const shape = findSupernodes(graph, order);
  const entries = shape.offsets[shape.offsets.length - 1];
  if (shape.flops > budget || entries > MAX_ENTRIES) return undefined;
  const data = terms.values.length + form.A.values.length;
  const bytes = 8 * entries + 4 * shape.rows.indices.length + 24 * data + 80 * order.length;
  return { ...structure, longest, border: new Int32Array(border), shape, flops: assembly + shape.flops, bytes };
}

/** The graph of the bordered matrix, unless its edges alone show that factoring it would pass the budget. */
function adjacency(
  { form, terms, pieces }: Structure,
  longest: number,
  border: number[],
  budget: number,
): Pattern | undefined {
  const m = form.A.rows;
  const n = m + border.length;
  // A factor with e entries in n columns takes at least e²/n flops.
  const mostEdges = Math.min(2 * Math.sqrt(budget * n), MAX_ENTRIES / 4);
  const nodeOf = new Int32Array(terms.rows);
  for (let k = 0; k < border.length; k++) nodeOf[border[k]] = m + k;
  const termsOfRows = invert(terms, m);
  const blocksOfRows = invert(pieces.rows, m);
  const lastSeen = new Int32Array(m).fill(-1);
  const graph = new PatternBuilder();
  const join = (i: number, { starts, indices }: Pattern, clique: number): void => {
    for (let k = starts[clique], end = starts[clique + 1]; k < end; k++) {
      if (lastSeen[indices[k]] !== i) graph.add(indices[k]);
      lastSeen[indices[k]] = i;
    }
  };
  for (let i = 0; i < m; i++) {
    lastSeen[i] = i;
    for (let k = termsOfRows.starts[i]; k < termsOfRows.starts[i + 1]; k++) {
      const t = termsOfRows.indices[k];
      if (listLength(terms, t) <= longest) join(i, terms, t);
      if (nodeOf[t] > 0) graph.add(nodeOf[t]);
    }
    for (let k = blocksOfRows.starts[i]; k < blocksOfRows.starts[i + 1]; k++)
      join(i, pieces.rows, blocksOfRows.indices[k]);
    graph.endList();
    if (graph.size > mostEdges) return undefined;
  }
  for (const t of border) {
    graph.addList(terms, t);
    graph.endList();
  }
  return graph.build();
}

/**
 * What keeps each pivot away from zero and of a known sign. A free variable has no diagonal of its own, so it follows
 * its rows, but for a row with so many that they would form a dense block. The negative term of a cone follows the
 * cone's other long terms, which outweigh it.
 */
function prerequisites(structure: Structure, longest: number, border: number[]): Pattern {
  const { form, terms } = structure;
  const { free, nonnegative, secondOrder } = form.cones;
  const m = form.A.rows;
  const crowds = freeCounts(structure);
  const lists = new PatternBuilder();
  for (let i = 0; i < m; i++) lists.endList();
  for (let t = 0; t < free; t++) {
    for (let k = terms.starts[t]; k < terms.starts[t + 1]; k++)
      if (crowds[terms.indices[k]] <= longest) lists.add(terms.indices[k]);
    lists.endList();
  }
  const firstPlus = listCount(terms) - 2 * secondOrder.length;
  let node = free;
  while (border[node] < free + nonnegative) node++;
  let column = node;
  while (border[node] < firstPlus) node++;
  for (let k = free; k < node; k++) lists.endList();
  for (let cone = 0, end = free + nonnegative; cone < secondOrder.length; cone++) {
    end += secondOrder[cone];
    if (border[node] !== firstPlus + 2 * cone) continue;
    lists.endList();
    for (; border[column] < end; column++) lists.add(m + column);
    lists.add(m + node);
    lists.endList();
    node += 2;
  }
  return lists.build();
}
