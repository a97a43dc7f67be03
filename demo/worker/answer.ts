import type { BlockSolution, Graph, Solution } from 'selfreg';
import { eigenvalues } from '../../src/algebra/eigenvalues.js';

/** What the page shows of a solution. Its size is bounded, whatever the problem's. */
export interface Answer {
  /** The labels of the matrices that `pictureMatrix` can draw. */
  matrices: string[];
  scalars: { name: string; value: number; dual: number }[];
  scalarCount: number;
  cut?: { graph: Graph; sides: ArrayLike<number>; cut: number; bound: number };
}

export interface MatrixPicture {
  order: number;
  /** A square of side `side`, row by row. Each cell holds the entry of largest magnitude that it covers. */
  cells: Float64Array;
  side: number;
  /** In descending order. */
  spectrum: Float64Array;
}

export interface Matrix {
  label: string;
  order: number;
  entries: Float64Array;
}

const MAX_BLOCKS = 50;
const MAX_SCALARS = 100;
const MAX_SIDE = 256;

const isMatrix = ({ kind }: BlockSolution): boolean => kind === 'semidefinite';

type Pair = BlockSolution & { X: Float64Array; Z: Float64Array };
const valueIsX = (block: BlockSolution): Pair => ({ ...block, X: block.value, Z: block.dual });
const dualIsX = (block: BlockSolution): Pair => ({ ...block, X: block.dual, Z: block.value });

/** Largest blocks first. As in CSDP, X is a matrix variable or the multiplier of a matrix inequality, and Z its slack. */
export function matricesOf({ variables, constraints }: Solution, slackIsX = false): Matrix[] {
  const blocks = [
    ...variables.filter(isMatrix).map(valueIsX),
    ...constraints.filter(isMatrix).map(slackIsX ? valueIsX : dualIsX),
  ];
  return (
    blocks
      .map((block, index) => ({ ...block, place: blocks.length > 1 ? `, ${block.name ?? `block ${index + 1}`}` : '' }))
      .sort((a, b) => b.size - a.size)
      .slice(0, MAX_BLOCKS)
      .flatMap(({ X, Z, size, place }) => [
        { label: `X${place} (${size} × ${size})`, order: size, entries: X },
        { label: `Z${place} (${size} × ${size})`, order: size, entries: Z },
      ])
      // Half of a certificate is zero, and makes no picture.
      .filter(({ entries }) => entries.some((entry) => entry !== 0))
  );
}

export function answerOf(solution: Solution, matrices: Matrix[]): Answer {
  const scalars: Answer['scalars'] = [];
  let scalarCount = 0;
  for (const { size, names, value, dual } of solution.variables.filter((block) => !isMatrix(block))) {
    for (let i = 0; i < size && scalars.length < MAX_SCALARS; i++) {
      scalars.push({ name: names?.[i] ?? `x${scalarCount + i + 1}`, value: value[i], dual: dual[i] });
    }
    scalarCount += size;
  }
  return { matrices: matrices.map(({ label }) => label), scalars, scalarCount };
}

/** `rows` is the order in which rows and columns are drawn. */
export function pictureOf(entries: Float64Array, rows: number[]): MatrixPicture {
  const order = rows.length;
  const side = Math.min(order, MAX_SIDE);
  const cellOf = rows.map((_, i) => Math.floor((i * side) / order));
  const cells = new Float64Array(side * side);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j < order; j++) {
      const cell = cellOf[i] * side + cellOf[j];
      const entry = entries[rows[i] * order + rows[j]];
      if (Math.abs(entry) > Math.abs(cells[cell])) cells[cell] = entry;
    }
  }
  return { order, side, cells, spectrum: eigenvalues(entries, order) };
}
