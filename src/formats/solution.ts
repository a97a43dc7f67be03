import { InputError, OptionError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import { quote } from '../problem/quote.js';
import { validate } from '../problem/validate.js';
import type { Result } from '../results/result.js';
import { isContainer } from './binary/container.js';
import { readBinarySolution } from './binary/documents.js';
import { Expansion, type Input, withBytes } from './common/bytes.js';
import { type ParseOptions, readContext } from './common/options.js';
import { readJsonSolution, type StoredSolution, writeJsonSolution } from './json/solution.js';
import { hasSdpaShape, readCsdpSolution, writeCsdpSolution } from './sdpa/solution.js';
import { openText, startsJson } from './text/open.js';
import { batched } from './text/output.js';

/** Whether the problem's solutions can be written in CSDP's layout. */
export const fitsCsdpLayout = hasSdpaShape;

const NEEDS_SDPA = "CSDP's layout only holds solutions of problems in SDPA's form; use a JSON solution";

/** The text of a solution file, in pieces. */
export function serializeSolution(problem: Problem, result: Result, format: 'json' | 'csdp'): Iterable<string> {
  if (!result?.solution) throw new InputError(`expected the result of solve, not ${quote(result)}`);
  if (format === 'json') return batched(writeJsonSolution(problem, result));
  if (format !== 'csdp') throw new OptionError(`the format must be json or csdp, not ${quote(format)}`);
  if (!fitsCsdpLayout(problem)) throw new OptionError(NEEDS_SDPA);
  return batched(writeCsdpSolution(result.solution));
}

/** Reads a solution of `problem`, as JSON, binary or in CSDP's layout, gzipped or not. */
export async function parseSolution(
  problem: Problem,
  input: Input,
  options: Pick<ParseOptions, 'maxBytes' | 'memoryLimit'> = {},
): Promise<StoredSolution> {
  validate(problem);
  const { memoryLimit } = readContext(options);
  return withBytes(input, new Expansion(options.maxBytes), async (source) => {
    if (isContainer(source.head)) return readBinarySolution(source.chunks, problem, memoryLimit);
    const text = await openText(source, memoryLimit);
    if (startsJson(text)) return readJsonSolution(text, problem, memoryLimit);
    if (!fitsCsdpLayout(problem)) throw text.error(NEEDS_SDPA);
    return { solution: await readCsdpSolution(text, problem, memoryLimit) };
  });
}
