import type { Source } from '../common/bytes.js';
import { wholeLines } from './lines.js';
import { type Directive, Scanner, syntax } from './scanner.js';

/** Skips the comments of every format. */
const ANY_SYNTAX = syntax('', '"*#%');

/** A scanner on the first line that is not a comment, from which the format can be told. */
export async function openText(source: Source, memoryLimit: number, directive?: Directive): Promise<Scanner> {
  const text = new Scanner(wholeLines(source, memoryLimit), ANY_SYNTAX);
  text.directive = directive;
  if (!(await text.nextLine())) throw text.error('the file is empty, or has only comments');
  return text;
}

/** SDPA may put its numbers in braces too, but JSON opens with a key. */
export function startsJson({ bytes, at }: Scanner): boolean {
  return /^\{(?![ \t]*[-+.\d])/.test(String.fromCharCode(...bytes.subarray(at, at + 32)));
}
