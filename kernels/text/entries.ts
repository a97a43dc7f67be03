// The lines `matrix block i j value` of a sparse SDPA file, one record for each line.
// Anything but an ordinary, valid entry is left to the host: its record has the row −1, and its place as the column.

import { OPERANDS, share } from '../team';
import { cursor, decimal } from './decimal';

const LF: u8 = 10;
const CR: u8 = 13;
const MOST_PARTS: i32 = 64;
/** An engine swaps in its optimized code only between calls, so no call takes more than this many bytes. */
const STRIDE: usize = 4096;

/** What is being scanned, and where the records go. */
const TEXT: usize = OPERANDS;
const CUTS: usize = OPERANDS + 4;
const POWERS: usize = OPERANDS + 8;
const BLOCKS: usize = OPERANDS + 12;
const BLOCK_COUNT: usize = OPERANDS + 16;
const FIRST_MATRIX: usize = OPERANDS + 20;
const LAST_MATRIX: usize = OPERANDS + 24;
const FIRST_LINE: usize = OPERANDS + 28;
const VALUES: usize = OPERANDS + 32;
const ROWS: usize = OPERANDS + 36;
const COLUMNS: usize = OPERANDS + 40;
const LINES: usize = OPERANDS + 44;

/** `blocks` has two numbers for each block: its size, negative if it is diagonal, and its first coordinate. */
export function describeEntries(powers: usize, blocks: usize, count: i32, firstMatrix: i32, lastMatrix: i32): void {
  store<usize>(POWERS, powers);
  store<usize>(BLOCKS, blocks);
  store<i32>(BLOCK_COUNT, count);
  store<i32>(FIRST_MATRIX, firstMatrix);
  store<i32>(LAST_MATRIX, lastMatrix);
}

/**
 * Cuts whole lines into parts, and returns the number of lines. `cuts` has room for 65 pairs, and gets each part's
 * address and first record. The 32 bytes after the text must be zeros.
 */
export function cutLines(text: usize, length: usize, wanted: i32, cuts: usize): i32 {
  const parts = min(wanted, MOST_PARTS);
  store<usize>(TEXT, text);
  store<usize>(CUTS, cuts);
  let from = text;
  let lines: i32 = 0;
  for (let part = 0; part <= parts; part++) {
    const end = part === parts ? text + length : part === 0 ? text : nextLine(text + (length / parts) * part);
    for (; from < end; from = min(end, from + STRIDE)) lines += countLines(from, min(end, from + STRIDE));
    store<usize>(cuts + 8 * part, end);
    store<i32>(cuts + 8 * part, lines, 4);
  }
  return lines;
}

/** Scans the text that was cut last. A record's line is negative where its entry is below the diagonal. */
export function scanEntries(wanted: i32, line: i32, values: usize, rows: usize, columns: usize, lines: usize): void {
  store<i32>(FIRST_LINE, line);
  store<usize>(VALUES, values);
  store<usize>(ROWS, rows);
  store<usize>(COLUMNS, columns);
  store<usize>(LINES, lines);
  share(scanPart, min(wanted, MOST_PARTS));
}

function countLines(from: usize, end: usize): i32 {
  let lines: i32 = 0;
  for (let at = from; at < end; at += 16) {
    const feeds = i8x16.eq(v128.load(at), i8x16.splat(LF));
    const returns = v128.andnot(i8x16.eq(v128.load(at), i8x16.splat(CR)), i8x16.eq(v128.load(at, 1), i8x16.splat(LF)));
    lines += popcnt(i8x16.bitmask(v128.or(feeds, returns)) & ((1 << min(16, <i32>(end - at))) - 1));
  }
  return lines;
}

function nextLine(from: usize): usize {
  let at = from;
  while (load<u8>(at) !== LF && load<u8>(at) !== CR) at++;
  return at + 1 + <usize>(load<u8>(at) === CR && load<u8>(at, 1) === LF);
}

/** The next record of this thread. */
let record: i32 = 0;

function scanPart(part: i32, _parts: i32): void {
  const cut = load<usize>(CUTS) + 8 * part;
  const end = load<usize>(cut, 8);
  record = load<i32>(cut, 4);
  for (let at = load<usize>(cut); at < end; ) at = scanLines(at, min(end, at + STRIDE));
}

function isBlank(byte: u32): bool {
  return byte === 0x20 || byte === 0x09 || byte === 0x2c;
}

/** Reads a whole number that ends in a blank. It comes in the high half, −1 if there is none, and its end in the low. */
function field(from: usize): i64 {
  let at = from;
  while (inline.always(isBlank(load<u8>(at)))) at++;
  const first = at;
  let value: u32 = 0;
  for (let digit = <u32>load<u8>(at) - 0x30; digit <= 9; digit = <u32>load<u8>(++at) - 0x30) value = 10 * value + digit;
  const valid = at - first - 1 < 9 && inline.always(isBlank(load<u8>(at)));
  return valid ? ((<i64>value) << 32) | <i64>(at + 1) : ((<i64>-1) << 32) | <i64>at;
}

/** Scans the lines that begin before `end`, and returns where the next one does. */
function scanLines(from: usize, end: usize): usize {
  let at = from;
  let k = record;
  for (; at < end; k++) {
    const matrix = inline.always(field(at));
    const block = inline.always(field(<usize>matrix));
    const i = inline.always(field(<usize>block));
    const j = inline.always(field(<usize>i));
    let next = <usize>j;
    while (inline.always(isBlank(load<u8>(next)))) next++;
    const value = inline.always(decimal(next, load<usize>(POWERS)));
    let row: i32 = -1;
    if (!isNaN<f64>(value)) {
      for (next = cursor; inline.always(isBlank(load<u8>(next))); ) next++;
      if (load<u8>(next) === LF || load<u8>(next) === CR)
        row = inline.always(coordinate(<i32>(matrix >> 32), <i32>(block >> 32), <i32>(i >> 32), <i32>(j >> 32)));
    }
    const line = load<i32>(FIRST_LINE) + k;
    store<f64>(load<usize>(VALUES) + 8 * k, value);
    store<i32>(load<usize>(ROWS) + 4 * k, row);
    store<i32>(load<usize>(COLUMNS) + 4 * k, row < 0 ? <i32>(at - load<usize>(TEXT)) : <i32>(matrix >> 32) - 1);
    store<i32>(load<usize>(LINES) + 4 * k, i >> 32 > j >> 32 ? -line : line);
    at = load<u8>(next) === LF ? next + 1 : nextLine(next);
  }
  record = k;
  return at;
}

/** The place of an entry among the constraints, or −1 if it has none. All four are counted as the file does. */
function coordinate(matrix: i32, block: i32, i: i32, j: i32): i32 {
  if (matrix < load<i32>(FIRST_MATRIX) || matrix > load<i32>(LAST_MATRIX)) return -1;
  if (block < 1 || block > load<i32>(BLOCK_COUNT)) return -1;
  const size = load<i32>(load<usize>(BLOCKS) + 8 * (block - 1));
  const first = load<i32>(load<usize>(BLOCKS) + 8 * (block - 1), 4);
  const high = max(i, j);
  const low = min(i, j);
  if (low < 1 || high > abs(size)) return -1;
  if (size < 0) return i === j ? first + i - 1 : -1;
  return first + <i32>(<u32>(high * (high - 1)) >> 1) + low - 1;
}
