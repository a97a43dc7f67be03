import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { writeContainer } from '../../src/formats/binary/container.js';
import { writeBinaryProblem, writeBinarySolution } from '../../src/formats/binary/documents.js';
import { parse, parseWithFormat } from '../../src/formats/parse.js';
import { parseSolution } from '../../src/formats/solution.js';
import { createProblem } from '../../src/problem/create.js';
import { solve } from '../../src/solver/solve.js';
import { canonical, fixture, inPieces, refusal } from './support.js';

const bytesOf = (pieces: Iterable<Uint8Array>) => Buffer.concat([...pieces]);

/** A file made without the writer. */
function byHand(header: string, body = '', version = 1) {
  const prelude = Buffer.from(Uint32Array.of(version, Buffer.byteLength(header)).buffer);
  return Buffer.concat([Buffer.from('SELFREGB'), prelude, Buffer.from(header), Buffer.from(body, 'hex')]);
}

const withCosts = (costs: string) => `{"format":"selfreg-problem","version":1,"c":${costs}}`;
const ONE_AND_MINUS_TWO = '000000000000f03f00000000000000c0';

test('the layout of version 1 reads', async () => {
  const { problem, format } = await parseWithFormat(byHand(withCosts('{"float64":2}'), ONE_AND_MINUS_TWO));
  expect([format, ...problem.c]).toEqual(['binary', 1, -2]);
});

test.each(['ranges-and-bounds.mps', 'matrix-inequality.cbf'])(
  '%s and its solution come back bit for bit',
  async (name) => {
    const problem = await parse(fixture(name));
    const bytes = bytesOf(writeBinaryProblem(problem));
    for (const input of [bytes, gzipSync(bytes), inPieces(bytes, 7)]) {
      expect(canonical(await parse(input))).toEqual(canonical(problem));
    }
    const result = await solve(problem, { backend: 'wasm', threads: 1 });
    const stored = await parseSolution(problem, bytesOf(writeBinarySolution(problem, result)));
    expect(stored).toEqual({ status: 'optimal', solution: result.solution });
  },
);

test('an array may span several pieces', async () => {
  const c = Float64Array.from({ length: 300_001 }, (_, k) => k / 7);
  const read = await parse(bytesOf(writeBinaryProblem(createProblem({ c }))));
  expect(Buffer.compare(Buffer.from(read.c.buffer), Buffer.from(c.buffer))).toBe(0);
});

test('a file that is cut anywhere is refused', async () => {
  const bytes = byHand(withCosts('{"float64":2}'), ONE_AND_MINUS_TWO);
  for (let end = 8; end < bytes.length; end++) expect(await refusal(bytes.subarray(0, end))).toMatch(/cut short/);
});

test.each([
  [/has version 2/, byHand('{}', '', 2)],
  [/goes on after/, byHand(withCosts('{"float64":1}'), ONE_AND_MINUS_TWO)],
  [/header .* cannot be read/, byHand('{"c":')],
  [/header .* cannot be read/, byHand(`${'['.repeat(1e5)}${']'.repeat(1e5)}`)],
  [/-1 as the length of "c"/, byHand(withCosts('{"float64":-1}'))],
  [/would need at least 7.\d+ PiB/, byHand(withCosts('{"float64":1e15}'))],
  [/format must be "selfreg-problem"/, byHand('null')],
  [/c\[0\] is NaN/, bytesOf(writeContainer({ format: 'selfreg-problem', version: 1, c: Float64Array.of(Number.NaN) }))],
])('a faulty file draws %s', async (message, bytes) => {
  expect(await refusal(bytes)).toMatch(message);
});
