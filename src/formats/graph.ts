/** Edge lists: Gset's `n m` and `i j weight`, and DIMACS's `p edge n m` and `e i j`. Both count vertices from 1. */
import { checkSize } from '../problem/limits.js';
import { quote } from '../problem/quote.js';
import { Expansion, type Input, withBytes } from './common/bytes.js';
import { type ParseOptions, readContext } from './common/options.js';
import { wholeLines } from './text/lines.js';
import { refusePath } from './text/open.js';
import { Scanner, syntax } from './text/scanner.js';

/** An undirected graph whose vertices count from 0. */
export interface Graph {
  vertices: number;
  edges: [from: number, to: number, weight: number][];
}

const GRAPH_SYNTAX = syntax(',;', '#%');
/** A pair of vertices is kept as one exact number, and a Map holds 2²⁴ of them. */
const MAX_VERTICES = 2 ** 26;
const MAX_EDGES = 2 ** 24;
/** An edge takes about as much memory as this many entries of a problem. */
const ENTRIES_PER_EDGE = 3;

/** Reads a Gset or DIMACS edge list, gzipped or not. An edge that is listed in both directions counts once. */
export async function parseGraph(
  input: Input,
  options: Pick<ParseOptions, 'maxBytes' | 'memoryLimit'> = {},
): Promise<Graph> {
  const { memoryLimit } = readContext(options);
  refusePath(input, 'parseGraph');
  return withBytes(input, new Expansion(options.maxBytes), (source) =>
    readGraph(new Scanner(wholeLines(source, memoryLimit), GRAPH_SYNTAX), memoryLimit),
  );
}

/** Moves past comments to the next line, and gives its DIMACS letter: '' if it begins with a number. */
async function nextRecord(text: Scanner): Promise<string | undefined> {
  while (text.advance() || (await text.nextLine())) {
    const letter = text.hasNumber() ? '' : text.word();
    if (!/^c/i.test(letter)) return letter.length === 1 ? letter.toLowerCase() : letter;
  }
  return undefined;
}

async function readGraph(text: Scanner, memoryLimit: number): Promise<Graph> {
  const opening = await nextRecord(text);
  if (opening === undefined) throw text.error('the file is empty, or has only comments');
  if (opening !== '' && opening !== 'p') {
    throw text.error(`a graph begins with "vertices edges" or "p edge vertices edges", not with ${quote(opening)}`);
  }
  if (opening === 'p' && !text.hasNumber()) text.word();
  const vertices = text.integer('the number of vertices', 1, MAX_VERTICES);
  // CSDP's tools give the counts a line each.
  if (opening === '' && !text.hasToken()) await text.requireLine('the number of edges');
  const declared = text.integer('the number of edges', 0, MAX_EDGES);
  text.endLine('the numbers of vertices and edges');
  const header = text.line;
  checkSize(0, ENTRIES_PER_EDGE * declared, memoryLimit, header);

  const list = new EdgeList(text, vertices);
  let listed = 0;
  for (let letter = await nextRecord(text); letter !== undefined; letter = await nextRecord(text), listed++) {
    if (letter === 'n') throw text.error('weights on vertices are not supported; remove the "n" lines');
    if (letter !== '' && letter !== 'e') throw text.error(`expected an edge, not ${quote(letter)}`);
    list.read();
    if (list.edges.length > declared)
      throw text.error(`there are more edges than the ${declared} declared on line ${header}`);
  }
  // Files that list each edge twice declare either count.
  if (listed !== declared && list.edges.length !== declared) {
    throw text.error(`the file lists ${listed} edges, but line ${header} declares ${declared}`);
  }
  return { vertices, edges: list.edges };
}

class EdgeList {
  readonly edges: Graph['edges'] = [];
  private readonly lines: number[] = [];
  private readonly places = new Map<number, number>();
  private weighted?: boolean;

  constructor(
    private readonly text: Scanner,
    private readonly vertices: number,
  ) {}

  read(): void {
    const { text, vertices, edges, lines } = this;
    const from = text.integer('the first vertex', 1, vertices) - 1;
    const to = text.integer('the second vertex', 1, vertices) - 1;
    const weighted = text.hasToken();
    const weight = weighted ? text.number('the weight') : 1;
    text.endLine('an edge');
    this.weighted ??= weighted;
    if (weighted !== this.weighted) {
      throw text.error(`this edge has ${weighted ? 'a' : 'no'} weight, unlike the one on line ${lines[0]}`);
    }
    const pair = Math.min(from, to) * vertices + Math.max(from, to);
    const earlier = this.places.get(pair);
    if (earlier === undefined) {
      this.places.set(pair, edges.length);
      edges.push([from, to, weight]);
      lines.push(text.line);
    } else if (weighted && (edges[earlier][0] !== to || edges[earlier][2] !== weight)) {
      throw text.error(`this edge is also on line ${lines[earlier]}; give it once, with the sum if that is meant`);
    }
  }
}
