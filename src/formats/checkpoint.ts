/**
 * A checkpoint file, little-endian throughout:
 *
 *     8 bytes   "SELFREGC"
 *     u32       the version, 1
 *     u32       the length of the header
 *     header    JSON in UTF-8: problem, presolved, iterations, and the lengths of x, y and s
 *     f64s      x, y and s, bit for bit
 *     u32       the CRC-32 of all that comes before
 */
import { InputError } from '../errors.js';
import type { Checkpoint } from '../results/checkpoint.js';

const MAGIC = 'SELFREGC';
const VERSION = 1;
const HEADER_OFFSET = MAGIC.length + 8;

type Header = Omit<Checkpoint, 'point'> & { lengths: number[] };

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
export function encodeCheckpoint({ point: { x, y, s }, ...fields }: Checkpoint): Uint8Array {
  const encoder = new TextEncoder();
  const header = encoder.encode(
    JSON.stringify({ ...fields, lengths: [x.length, y.length, s.length] } satisfies Header),
  );
  let offset = HEADER_OFFSET + header.length;
  const bytes = new Uint8Array(offset + 8 * (x.length + y.length + s.length) + 4);
  const view = new DataView(bytes.buffer);
  bytes.set(encoder.encode(MAGIC));
  view.setUint32(MAGIC.length, VERSION, true);
  view.setUint32(MAGIC.length + 4, header.length, true);
  bytes.set(header, HEADER_OFFSET);
  for (const vector of [x, y, s]) {
    for (let i = 0; i < vector.length; i++, offset += 8) view.setFloat64(offset, vector[i], true);
  }
  view.setUint32(offset, crc32(bytes.subarray(0, offset)), true);
  return bytes;
}

const damaged = (): InputError => new InputError('the checkpoint is damaged or cut short');
const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;

function readHeader(bytes: Uint8Array, bodyLength: number): Header {
  try {
    const header: Header = JSON.parse(new TextDecoder().decode(bytes));
    const { problem, presolved, iterations, lengths } = header;
    const named = typeof problem === 'string' && typeof presolved === 'string';
    const counted = lengths.length === 3 && [iterations, ...lengths].every(isCount);
    if (named && counted && 8 * (lengths[0] + lengths[1] + lengths[2]) === bodyLength) return header;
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
  if (version !== VERSION) {
    throw new InputError(`the checkpoint has version ${version}, and this release reads version ${VERSION}`);
  }
  if (view.getUint32(end, true) !== crc32(bytes.subarray(0, end))) throw damaged();
  let offset = HEADER_OFFSET + view.getUint32(MAGIC.length + 4, true);
  const { lengths, ...fields } = readHeader(bytes.subarray(HEADER_OFFSET, offset), end - offset);
  const [x, y, s] = lengths.map((length) => {
    const vector = new Float64Array(length);
    for (let i = 0; i < length; i++, offset += 8) vector[i] = view.getFloat64(offset, true);
    return vector;
  });
  return { ...fields, point: { x, y, s } };
}
