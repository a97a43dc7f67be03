import { packedLength } from '../algebra/packed.js';
import type { TripletList } from '../algebra/triplet-list.js';
import { InputError, LimitError } from '../errors.js';
import type { Graph } from '../formats/graph.js';
import type { Problem } from '../problem/problem.js';

/** Beyond this order, the entries of a matrix cannot be indexed by 32-bit integers. */
const MAX_VERTICES = 46340;

export function checkGraph(graph: Graph): void {
  const { vertices, edges } = graph ?? {};
  if (!Number.isInteger(vertices) || vertices < 1 || !Array.isArray(edges)) {
    throw new InputError('a graph needs a whole number of vertices, at least 1, and an array of edges');
  }
  const isVertex = (vertex: number): boolean => Number.isInteger(vertex) && vertex >= 0 && vertex < vertices;
  for (const [k, edge] of edges.entries()) {
    if (!isVertex(edge?.[0]) || !isVertex(edge[1]) || !Number.isFinite(edge[2])) {
      throw new InputError(
        `edge ${k} must be [from, to, weight], with vertices from 0 to ${vertices - 1} and a finite weight`,
      );
    }
  }
}

/** Zeros for the packed objective of a relaxation, which has one row and column per vertex. */
export function packedZeros(graph: Graph): Float64Array {
  checkGraph(graph);
  const { vertices } = graph;
  if (vertices <= MAX_VERTICES) return new Float64Array(packedLength(vertices));
  const gigabytes = ((8 * vertices ** 2) / 1e9).toFixed(0);
  throw new LimitError(
    `a relaxation on ${vertices} vertices needs several matrices of ${gigabytes} GB each; the limit is ${MAX_VERTICES} vertices`,
  );
}

/** The problem in one semidefinite matrix X with objective ⟨c, X⟩ and equations A X + b = 0. */
export function matrixProblem(
  sense: Problem['sense'],
  order: number,
  c: Float64Array,
  A: TripletList,
  b: number[],
): Problem {
  return {
    sense,
    variables: [{ kind: 'semidefinite', size: order, name: 'X' }],
    constraints: [{ kind: 'zero', size: b.length }],
    c,
    constant: 0,
    A: A.triplets(),
    b: new Float64Array(b),
  };
}
