import type { Problem } from '../problem/problem.js';
import { quote } from '../problem/quote.js';
import { Expansion, type Input, type Source, withBytes } from './bytes.js';
import { type ParseOptions, type ReadContext, readContext } from './options.js';
import { readSdpa } from './sdpa.js';
import { wholeLines } from './text/lines.js';
import { Scanner, syntax } from './text/scanner.js';

export type { Input } from './bytes.js';
export type { ParseOptions } from './options.js';

export type Format = 'sdpa' | 'sdpa-dense' | 'cbf' | 'mps' | 'sedumi' | 'json';

export interface Parsed {
  problem: Problem;
  format: Format;
}

/** Skips the comments of every format, to find the first line that tells them apart. */
const ANY_SYNTAX = syntax('', '"*#%');

async function readText(source: Source, context: ReadContext): Promise<Parsed> {
  const text = new Scanner(wholeLines(source, context.memoryLimit), ANY_SYNTAX);
  if (!(await text.nextLine())) throw text.error('the file is empty, or has only comments');
  const first = text.peek();
  if (/^[({]?[+-]?\d/.test(first)) {
    const { problem, dense } = await readSdpa(text, context);
    return { problem, format: dense ? 'sdpa-dense' : 'sdpa' };
  }
  throw text.error(`this is not an SDPA, CBF, MPS, SeDuMi or JSON problem: it begins with ${quote(first)}`);
}

/** As `parse`, and tells which format the content turned out to have. */
export async function parseWithFormat(input: Input, options: ParseOptions = {}): Promise<Parsed> {
  const context = readContext(options);
  const expansion = new Expansion(options.maxBytes);
  return withBytes(input, expansion, (source) => readText(source, context));
}

/** Reads a problem from the content of a file, gzipped or not. The format is told from the content. */
export async function parse(input: Input, options?: ParseOptions): Promise<Problem> {
  return (await parseWithFormat(input, options)).problem;
}
