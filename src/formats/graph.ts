/** An undirected graph whose vertices count from 0. */
export interface Graph {
  vertices: number;
  edges: [from: number, to: number, weight: number][];
}
