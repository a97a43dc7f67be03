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
  forgetHead();
  for (let at = load<usize>(cut); at < end; ) at = scanLines(at, min(end, at + STRIDE));
}

function isBlank(byte: u32): bool {
  return byte === 0x20 || byte === 0x09 || byte === 0x2c;
}

function skipBlanks(from: usize): usize {
  let at = from;
  while (load<u8>(at) <= 0x2c && inline.always(isBlank(load<u8>(at)))) at++;
  return at;
}

/** Where the last field that was read ends, past its blank. */
let fieldEnd: usize = 0;

/** Reads a whole number that ends in a blank, and gives −1 for anything else. */
function field(from: usize): i32 {
  const word = load<u32>(from) ^ 0x30303030;
  const bits = ctz(((word + 0x76767676) | word) & 0x80808080) & 24;
  if (bits === 0 || ((word >> bits) & 0xff) !== (0x20 ^ 0x30)) return anyField(from);
  fieldEnd = from + (bits >> 3) + 1;
  const pairs = (((word << (32 - bits)) * 2561) >> 8) & 0x00ff00ff;
  return (pairs * 6553601) >> 16;
}

/** As `field`, which itself takes only up to three digits and a space. */
function anyField(from: usize): i32 {
  const first = inline.always(skipBlanks(from));
  let at = first;
  let value: u32 = 0;
  for (let digit = <u32>load<u8>(at) - 0x30; digit <= 9; digit = <u32>load<u8>(++at) - 0x30) value = 10 * value + digit;
  const valid = at - first - 1 < 9 && inline.always(isBlank(load<u8>(at)));
  fieldEnd = at + <usize>valid;
  return valid ? value : -1;
}

/** The matrix and block of the last line, and the bytes that spelled them: most lines begin as the one before. */
let matrix: i32 = 0;
let blockSize: i32 = 0;
let blockFirst: i32 = 0;
let head: u64 = 0;
let headMask: u64 = 0;
let headLength: usize = 0;

function forgetHead(): void {
  head = 1;
  headMask = 0;
}

/** A matrix or block that the file lacks gives a block of size 0. */
function readHead(at: usize): void {
  matrix = field(at);
  const block = field(fieldEnd);
  const inRange = matrix >= load<i32>(FIRST_MATRIX) && matrix <= load<i32>(LAST_MATRIX);
  const known = inRange && <u32>(block - 1) < load<u32>(BLOCK_COUNT);
  blockSize = known ? load<i32>(load<usize>(BLOCKS) + 8 * (block - 1)) : 0;
  blockFirst = known ? load<i32>(load<usize>(BLOCKS) + 8 * (block - 1), 4) : 0;
  headLength = fieldEnd - at;
  if (known && headLength <= 8) {
    headMask = <u64>-1 >> (64 - 8 * headLength);
    head = load<u64>(at) & headMask;
  } else forgetHead();
}

/** Scans the lines that begin before `end`, and returns where the next one does. */
function scanLines(from: usize, end: usize): usize {
  let at = from;
  let k = record;
  for (; at < end; k++) {
    if ((load<u64>(at) & headMask) !== head) readHead(at);
    const i = inline.always(field(at + headLength));
    const j = inline.always(field(fieldEnd));
    let next = inline.always(skipBlanks(fieldEnd));
    const value = inline.always(decimal(next, load<usize>(POWERS)));
    let row: i32 = -1;
    if (!isNaN<f64>(value)) {
      next = load<u8>(cursor) === LF ? cursor : skipBlanks(cursor);
      if (load<u8>(next) === LF || load<u8>(next) === CR) row = inline.always(coordinate(i, j));
    }
    const line = load<i32>(FIRST_LINE) + k;
    store<f64>(load<usize>(VALUES) + 8 * k, value);
    store<i32>(load<usize>(ROWS) + 4 * k, row);
    store<i32>(load<usize>(COLUMNS) + 4 * k, row < 0 ? <i32>(at - load<usize>(TEXT)) : matrix - 1);
    store<i32>(load<usize>(LINES) + 4 * k, i > j ? -line : line);
    at = load<u8>(next) === LF ? next + 1 : nextLine(next);
  }
  record = k;
  return at;
}

/** The place among the constraints of an entry of the current block, counted from 1, or −1 if it has none. */
function coordinate(i: i32, j: i32): i32 {
  const high = max(i, j);
  const low = min(i, j);
  if (low < 1 || high > abs(blockSize)) return -1;
  if (blockSize < 0) return i === j ? blockFirst + i - 1 : -1;
  return blockFirst + <i32>(<u32>(high * (high - 1)) >> 1) + low - 1;
}
