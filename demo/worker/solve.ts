import { type Iteration, type Problem, type Result, roundCut, type SolveOptions, serializeSolution } from 'selfreg';
import { type Answer, answerOf, type Matrix, type MatrixPicture, matricesOf, pictureOf } from './answer.js';
import { type Size, sizeOf } from './size.js';
import { solverFor } from './solvers.js';
import { load, type Source } from './source.js';

export type Settings = Pick<SolveOptions, 'backend' | 'algorithm' | 'tolerance'> & { kernel?: string };
export type Summary = Omit<Result, 'solution'>;
export type Figures = Omit<Iteration, 'solution'>;
export type SolveProgress = { size: Size } | { message: string } | { figures: Figures };

/** The solution can be large, so it stays here and the page asks for pictures and files of it. */
let latest: { problem: Problem; result: Result; matrices: Matrix[]; answer: Answer };

export const summarize = ({ solution: _, ...summary }: Result): Summary => summary;

export async function solveSource(
  { source, settings }: { source: Source; settings: Settings },
  report: (progress: SolveProgress) => void,
): Promise<{ summary: Summary; answer: Answer }> {
  const onMessage = (message: string): void => report({ message });
  const { problem, graph, slackIsX } = await load(source, onMessage);
  report({ size: sizeOf(problem) });
  const { backend = 'auto', ...options } = settings;
  const result = await solverFor(backend).solve(problem, {
    ...options,
    onMessage,
    onIteration: ({ solution: _, ...figures }) => report({ figures }),
  });
  const matrices = matricesOf(result.solution, slackIsX);
  const answer = answerOf(result.solution, matrices);
  if (graph) answer.cut = { graph, ...roundCut(graph, result) };
  latest = { problem, result, matrices, answer };
  return { summary: summarize(result), answer };
}

export function pictureMatrix(index: number): MatrixPicture {
  const { entries, order } = latest.matrices[index];
  const sides = latest.answer.cut?.sides;
  const rows = Array.from({ length: order }, (_, i) => i);
  if (sides?.length === order) rows.sort((i, j) => sides[j] - sides[i]);
  return pictureOf(entries, rows);
}

export const exportSolution = (): Blob =>
  new Blob([...serializeSolution(latest.problem, latest.result, 'json')], { type: 'application/json' });
