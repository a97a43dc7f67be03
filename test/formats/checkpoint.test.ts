import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { decodeCheckpoint, encodeCheckpoint } from '../../src/formats/checkpoint.js';

const checkpoint = {
  problem: 'ab12',
  presolved: 'cd34',
  iterations: 7,
  point: {
    x: Float64Array.of(1 / 3, -0, Number.MIN_VALUE),
    y: new Float64Array(),
    s: Float64Array.of(Number.MAX_VALUE, 1 + 2 ** -52, -Math.PI),
  },
};
const bytes = encodeCheckpoint(checkpoint);

test('a checkpoint comes back bit for bit, at any alignment', () => {
  expect(decodeCheckpoint(bytes)).toEqual(checkpoint);
  expect(decodeCheckpoint(Uint8Array.of(0, ...bytes).subarray(1))).toEqual(checkpoint);
  expect(decodeCheckpoint(bytes.slice().buffer)).toEqual(checkpoint);
});

test('a file stored by version 1 stays readable', () => {
  const stored = Buffer.from(
    'U0VMRlJFR0MBAAAARgAAAHsicHJvYmxlbSI6ImFiMTIiLCJwcmVzb2x2ZWQiOiJjZDM0IiwiaXRlcmF0aW9ucyI6NywibGVu' +
      'Z3RocyI6WzMsMCwzXX1VVVVVVVXVPwAAAAAAAACAAQAAAAAAAAD////////vfwEAAAAAAPA/GC1EVPshCcCYRp9z',
    'base64',
  );
  expect(decodeCheckpoint(stored)).toEqual(checkpoint);
});

test('every flipped bit, truncation and extension is refused', () => {
  for (let at = 0; at < bytes.length; at++) {
    expect(() => decodeCheckpoint(bytes.subarray(0, at))).toThrow(InputError);
    for (let bit = 0; bit < 8; bit++) {
      expect(() => decodeCheckpoint(bytes.with(at, bytes[at] ^ (1 << bit)))).toThrow(InputError);
    }
  }
  expect(() => decodeCheckpoint(Uint8Array.of(...bytes, 0))).toThrow(/damaged/);
});

test('another file and a later version are told apart from damage', () => {
  expect(() => decodeCheckpoint(Buffer.from('{"status": "optimal"}'))).toThrow('not a selfreg checkpoint');
  expect(() => decodeCheckpoint(bytes.with(8, 3))).toThrow('version 3');
});
