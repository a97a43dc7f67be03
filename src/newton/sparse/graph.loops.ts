import { findSupernodes, MAX_ENTRIES, type Supernodes } from '../../algebra/factors/supernodes.loops.js';
import { type Int, type Real, real } from '../../algebra/loops/numbers.js';
import { minimumDegreeOrder } from '../../algebra/ordering/minimum-degree.loops.js';
import { invert, listCount, NONE, type Pattern, PatternBuilder } from '../../algebra/ordering/pattern.loops.js';
import type { Border, Couplings } from './border.loops.js';

/** Orders a bordered matrix and finds the shape of its factor. Null as soon as that is seen to pass the budget. */
export function shapeFactor(couplings: Couplings, border: Border, budget: Real): Supernodes | null {
  const graph = adjacency(couplings, border, budget);
  if (!graph) return null;
  const order = minimumDegreeOrder(graph, border.prerequisites, budget);
  return order ? findSupernodes(graph, order) : null;
}

function adjacency(couplings: Couplings, border: Border, budget: Real): Pattern | null {
  const m = couplings.rows;
  const terms = couplings.terms;
  const nodes = border.terms;
  // A factor with e entries in n columns takes at least e²/n flops.
  const mostEdges = Math.min(2 * Math.sqrt(budget * (m + nodes.length)), MAX_ENTRIES / 4);
  const nodeOf = new Int32Array(listCount(terms));
  for (let k = 0; k < nodes.length; k++) nodeOf[nodes[k]] = m + k;
  const termsOfRows = invert(terms, m);
  const blocksOfRows = invert(couplings.blocks, m);
  const lastSeen = new Int32Array(m).fill(NONE);
  const graph = new PatternBuilder();
  for (let i = 0; i < m; i++) {
    lastSeen[i] = i;
    for (let k = termsOfRows.starts[i]; k < termsOfRows.starts[i + 1]; k++) {
      const t = termsOfRows.indices[k];
      if (border.multiplied[t]) join(graph, i, terms, t, lastSeen);
      if (nodeOf[t] > 0) graph.add(nodeOf[t]);
    }
    for (let k = blocksOfRows.starts[i]; k < blocksOfRows.starts[i + 1]; k++)
      join(graph, i, couplings.blocks, blocksOfRows.indices[k], lastSeen);
    graph.endList();
    if (real(graph.size) > mostEdges) return null;
  }
  for (let k = 0; k < nodes.length; k++) {
    graph.addList(terms, nodes[k]);
    graph.endList();
  }
  return graph.build();
}

/** Gives node i the members of a clique that it does not have yet. */
function join(graph: PatternBuilder, i: Int, cliques: Pattern, clique: Int, lastSeen: Int32Array): void {
  const indices = cliques.indices;
  for (let k = cliques.starts[clique], end = cliques.starts[clique + 1]; k < end; k++) {
    const other = indices[k];
    if (lastSeen[other] === i) continue;
    lastSeen[other] = i;
    graph.add(other);
  }
}
