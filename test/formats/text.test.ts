import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { LimitError, OptionError } from '../../src/errors.js';
import { chunksOf } from '../../src/formats/common/bytes.js';
import { parse, parseWithFormat } from '../../src/formats/parse.js';
import { serialize } from '../../src/formats/write.js';
import { inflate } from '../../src/platform/browser/inflate.js';
import { seededRandom } from '../../src/random.js';
import { planted } from './planted.js';
import { canonical, fixture, inPieces, joined, refusal } from './support.js';

const plain = fixture('plain.dat-s');
const SAMPLES = {
  sdpa: plain.toString(),
  'sdpa-dense': fixture('dense.dat').toString(),
  cbf: fixture('norm.cbf').toString(),
  mps: fixture('ranges-and-bounds.mps').toString(),
  json: joined(serialize(planted(1).problem, 'json')),
};

const SAVED: Record<string, (text: string) => Uint8Array | string> = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 and no mark': (text) => Buffer.from(text, 'utf16le'),
  'a comment in Latin-1': (text) => Buffer.from(`* caf\xe9\x85 1 2\n${text}`, 'latin1'),
  'CR LF': (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  tabs: (text) => text.replaceAll(' ', '\t'),
  'no-break spaces': (text) => text.replaceAll(' ', '\xa0'),
  'blank lines and trailing spaces': (text) => `\n${text.replaceAll('\n', '  \n \n')}`,
  'every line indented': (text) => text.replace(/^/gm, '  '),
  'no line indented': (text) => text.replace(/^ +/gm, ''),
  'lower case': (text) => text.replace(/\b[A-Z]+\b(?!")/g, (word) => word.toLowerCase()),
  'a typographic minus': (text) => text.replace(/-(?=\d)/g, '\u2212'),
  'no final newline': (text) => text.trimEnd(),
  'a DOS end mark': (text) => `${text}\x1a`,
  gzip: (text) => gzipSync(text),
  'gzip twice': (text) => gzipSync(gzipSync(text)),
  'two gzip members': (text) => Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))]),
};

describe.each(Object.entries(SAMPLES))('%s', (format, text) => {
  test.each(Object.entries(SAVED))('reads the same with %s, whole or in pieces', async (_, save) => {
    const expected = canonical(await parse(text));
    const saved = save(text);
    for (const input of [saved, inPieces(Buffer.from(saved), 3)]) {
      const parsed = await parseWithFormat(input);
      expect(parsed.format).toBe(format);
      expect(canonical(parsed.problem)).toEqual(expected);
    }
  });
});

test('takes every kind of input', async () => {
  const expected = await parse(plain);
  for (const input of [new Uint8Array(plain).buffer, new Blob([plain]), new Blob([gzipSync(plain)]).stream()]) {
    expect(await parse(input)).toEqual(expected);
  }
  expect(await refusal(7 as never)).toMatch(/must be text, bytes/);
});

test('a source may reuse its buffer', async () => {
  async function* reusing(bytes: Uint8Array) {
    const buffer = new Uint8Array(50);
    for await (const piece of inPieces(bytes, 50)) {
      buffer.set(piece);
      yield buffer.subarray(0, piece.length);
    }
  }
  for (const bytes of [Buffer.from(SAMPLES.json), gzipSync(SAMPLES.json)]) {
    expect(await parse(reusing(bytes))).toEqual(await parse(SAMPLES.json));
  }
});

test.each(['\n', '\r\n', '\r'])('counts lines that end in %j across pieces', async (ending) => {
  const text = `${'* a comment\n\n'.repeat(20)}${fixture('not-a-number.dat-s')}`.replaceAll('\n', ending);
  for (const size of [1, 2, 7]) expect(await refusal(inPieces(Buffer.from(text), size))).toMatch(/^49: /);
});

test('numbers are rounded correctly', async () => {
  const random = seededRandom(1);
  const digits = (count: number) => Array.from({ length: count }, () => Math.floor(10 * random())).join('');
  const spellings = ['9007199254740993', '9007199254740995', '1e23', '4.9e-324', '1.7976931348623157e308', '.5', '5.'];
  for (let k = 0; k < 20_000; k++) {
    const value = (random() + random() / 2 ** 32 - 0.5) * 10 ** Math.floor(240 * random() - 120);
    // Halfway between two doubles, and just beside it.
    const halfway = (2n ** 53n + 2n * BigInt(digits(15)) + 1n) * 5n ** BigInt(k % 12) + BigInt((k % 3) - 1);
    spellings.push(`${value}`, value.toExponential(k % 22), `${digits(k % 18)}.${digits(1 + (k % 23))}`);
    spellings.push(`${halfway}e-${k % 12}`);
  }
  const { c } = await parse(`${spellings.length}\n1\n1\n${spellings.join(' ')}\n`);
  expect(spellings.filter((spelling, k) => c[k] !== Number(spelling))).toEqual([]);
});

test('reads Fortran numbers', async () => {
  expect([...(await parse('3\n1\n1\n1.5D+2 -.25d-1 1.5-101\n')).c]).toEqual([150, -0.025, 1.5e-101]);
});

describe('compressed input', () => {
  const packed = gzipSync(fixture('ranges-and-bounds.mps'));
  const wrongSum = Buffer.from(packed);
  wrongSum[packed.length - 6] ^= 1;
  const damaged = [packed.subarray(0, -3), packed.subarray(0, 40), wrongSum];

  test('damage is noticed, even after the last line', async () => {
    for (const bytes of damaged) expect(await refusal(bytes)).toMatch(/damaged or cut short/);
  });

  test("the browser's decoder agrees", async () => {
    const expanded = (bytes: Uint8Array) => parse(inflate(chunksOf(bytes), 'gzip'));
    expect(await expanded(packed)).toEqual(await parse(packed));
    for (const bytes of damaged) await expect(expanded(bytes)).rejects.toThrow();
  });

  test('expansion past the limit is refused with the full size', async () => {
    const bomb = gzipSync(Buffer.alloc(8 * 2 ** 20, ' '));
    expect(await refusal(bomb, { maxBytes: 2 ** 20 })).toMatch(/at least 8 MiB, past the limit of 1 MiB/);
    await expect(parse(Buffer.concat(Array(100).fill(bomb)))).rejects.toThrow(LimitError);
  });

  test("the source's own failure passes through", async () => {
    async function* failing() {
      yield gzipSync(SAMPLES.json).subarray(0, 200);
      throw new RangeError('unplugged');
    }
    await expect(parse(failing())).rejects.toThrow(RangeError);
  });
});

test.each([
  ['', /^1: .*empty/],
  ['PK\x03\x04', /zip file/],
  ['My model\n2\n', /^1: not a problem .* "My"/],
  ['<!DOCTYPE html>', /not a problem/],
  [`\x1b[2J${'x'.repeat(5000)}`, /begins with "\ufffd\[2Jx{36}…"/],
])('refuses what is no problem (%#)', async (text, message) => {
  expect(await refusal(text)).toMatch(message);
});

test.each([{ maxBytes: -1 }, { relaxIntegers: 'yes' }, { relaxInteger: true }, null])(
  'refuses the options %j',
  (options) => expect(parse(plain, options as never)).rejects.toThrow(OptionError),
);
