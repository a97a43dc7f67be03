/**
 * A checkpoint file, little-endian throughout:
 *
 *     8 bytes   "SELFREGC"
 *     u32       the version, 2
 *     u32       the length of the header
 *     header    JSON in UTF-8: problem, presolved, iterations, and the lengths of the vectors
 *     f64s      x, y and s of the presolved form, bit for bit, then x, slack, y and s of the problem as stated
 *     u32       the CRC-32 of all that comes before
 *
 * Version 1 differs only in that it never has the last four vectors.
 */
import { InputError } from '../errors.js';
import type { Checkpoint } from '../results/checkpoint.js';

const MAGIC = 'SELFREGC';
const VERSION = 2;
const HEADER_OFFSET = MAGIC.length + 8;

type Header = Omit<Checkpoint, 'point' | 'stated'> & { lengths: number[] };

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The bytes of a checkpoint, to be stored anywhere. */
export function encodeCheckpoint({ point, stated, ...fields }: Checkpoint): Uint8Array {
  const vectors = [point.x, point.y, point.s, ...(stated ? [stated.x, stated.slack, stated.y, stated.s] : [])];
  const lengths = vectors.map(({ length }) => length);
  const encoder = new TextEncoder();
  const header = encoder.encode(JSON.stringify({ ...fields, lengths } satisfies Header));
  let offset = HEADER_OFFSET + header.length;
  const bytes = new Uint8Array(offset + 8 * total(lengths) + 4);
  const view = new DataView(bytes.buffer);
  bytes.set(encoder.encode(MAGIC));
  view.setUint32(MAGIC.length, VERSION, true);
  view.setUint32(MAGIC.length + 4, header.length, true);
  bytes.set(header, HEADER_OFFSET);
  for (const vector of vectors) {
    for (let i = 0; i < vector.length; i++, offset += 8) view.setFloat64(offset, vector[i], true);
  }
  view.setUint32(offset, crc32(bytes.subarray(0, offset)), true);
  return bytes;
}

const total = (lengths: number[]): number => lengths.reduce((sum, length) => sum + length, 0);
const damaged = (): InputError => new InputError('the checkpoint is damaged or cut short');
const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

function readHeader(bytes: Uint8Array, bodyLength: number): Header {
  try {
    const header: Header = JSON.parse(new TextDecoder().decode(bytes));
    const { problem, presolved, iterations, lengths } = header;
    const named = typeof problem === 'string' && typeof presolved === 'string';
    const counted = [3, 7].includes(lengths.length) && [iterations, ...lengths].every(isCount);
    if (named && counted && 8 * total(lengths) === bodyLength) return header;
  } catch {}
  throw damaged();
}

/** Reads what `encodeCheckpoint` wrote. Throws `InputError` for any other bytes. */
export function decodeCheckpoint(input: Uint8Array | ArrayBuffer): Checkpoint {
  const bytes = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (!(bytes instanceof Uint8Array) || String.fromCharCode(...bytes.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new InputError('this is not a selfreg checkpoint');
  }
  const end = bytes.length - 4;
  if (end < HEADER_OFFSET) throw damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint32(MAGIC.length, true);
  if (version < 1 || version > VERSION) {
    throw new InputError(`the checkpoint has version ${version}, and this release reads versions 1 to ${VERSION}`);
  }
  if (view.getUint32(end, true) !== crc32(bytes.subarray(0, end))) throw damaged();
  let offset = HEADER_OFFSET + view.getUint32(MAGIC.length + 4, true);
  const { lengths, ...fields } = readHeader(bytes.subarray(HEADER_OFFSET, offset), end - offset);
  const [x, y, s, ...own] = lengths.map((length) => {
    const vector = new Float64Array(length);
    for (let i = 0; i < length; i++, offset += 8) vector[i] = view.getFloat64(offset, true);
    return vector;
  });
  const stated = own.length > 0 && { x: own[0], slack: own[1], y: own[2], s: own[3] };
  return { ...fields, point: { x, y, s }, ...(stated && { stated }) };
}
