// Expressions as short text. Parameters show as their present values.
import type { Affine } from './affine.js';
import { type Parts, wholeOf } from './complex.js';
import type { Shape } from './shape.js';

/** The most terms, entries or rows that are shown. Inside a function there is room for fewer. */
const roomAt = (depth: number): number => (depth === 0 ? 6 : 3);

/** Node's console prints what this method returns. */
export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

export const printNumber = (value: number): string => String(Number(value.toPrecision(6)));

/** The indices of a place, as they follow a name. */
export function printIndex(shape: Shape, place: number): string {
  if (shape.length < 2) return shape.length === 0 ? '' : `[${place}]`;
  return `[${Math.floor(place / shape[1])}, ${place % shape[1]}]`;
}

/** A multiple of something that has a name, or with an empty name a number. */
export function printTerm(weight: number, name: string): string {
  const number = printNumber(weight);
  if (name === '') return number;
  return number === '1' ? name : number === '-1' ? `-${name}` : `${number} ${name}`;
}

export function joinTerms(terms: readonly string[]): string {
  const signed = (term: string): string => (term.startsWith('-') ? ` - ${term.slice(1)}` : ` + ${term}`);
  return terms.map((term, k) => (k === 0 ? term : signed(term))).join('') || '0';
}

/** The first few of `count` items, and the last. */
function abridged(count: number, depth: number, item: (k: number) => string): string[] {
  const room = roomAt(depth);
  if (count <= room) return Array.from({ length: count }, (_, k) => item(k));
  return [...Array.from({ length: room - 2 }, (_, k) => item(k)), '…', item(count - 1)];
}

export function printSum(sum: Affine, depth = 0): string {
  const { parts, weights } = sum.flatten();
  const constant = parts.findIndex(({ variable }) => !variable);
  const terms = abridged(parts.length - (constant < 0 ? 0 : 1), depth, (position) => {
    const k = constant >= 0 && position >= constant ? position + 1 : position;
    return printTerm(weights[k], parts[k].variable?.label(parts[k].index, depth) ?? '');
  });
  return joinTerms(constant < 0 ? terms : [...terms, printNumber(weights[constant])]);
}

function printEntries([rows, columns]: Shape, depth: number, entry: (place: number) => string): string {
  const list = (count: number, item: (k: number) => string): string => `[${abridged(count, depth, item).join(', ')}]`;
  if (rows === undefined) return entry(0);
  if (columns !== undefined && depth > 0) return `[${rows}×${columns}]`;
  return list(rows, columns === undefined ? entry : (i) => list(columns, (j) => entry(i * columns + j)));
}

export function printEntry({ re, im }: Parts, place: number, depth = 0): string {
  const real = printSum(re.at(place), depth);
  const imaginary = im ? printSum(im.at(place), depth) : '0';
  if (imaginary === '0') return real;
  const term = Number.isNaN(Number(imaginary)) ? `i (${imaginary})` : `${imaginary}i`;
  return joinTerms(real === '0' ? [term] : [real, term]);
}

export function print(parts: Parts, depth = 0): string {
  const whole = wholeOf(parts);
  if (whole) return whole.label(undefined, depth);
  return printEntries(parts.re.shape, depth, (place) => printEntry(parts, place, depth));
}
