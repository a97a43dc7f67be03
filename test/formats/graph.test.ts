import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { parseGraph } from '../../src/formats/graph.js';
import { checkGraph } from '../../src/modeling/graphs.js';
import { seededRandom } from '../../src/random.js';

const gset = '4 3\n1 2 1\n2 3 -2.5\n4 1 3\n';
const dimacs = 'c a path\np edge 3 2\ne 1 2\nc more\ne 2 3\n';

test.each([
  ['plain', gset],
  ['gzipped', gzipSync(gset)],
  ['from Windows', `\ufeff${gset.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${gset}`, 'utf16le')],
  ['from a spreadsheet', '4,3,\n1,2,1\n2,3,-2.5\n4,1,3\n,,\n'],
  ['typed by hand', '# a graph\n\n 4\t3 \n1 2 +1 % first\n2\u00a03 \u22122.5\n4 1 3e0'],
  ['with the counts on two lines', gset.replace(' ', '\n')],
  ['with a mirrored edge', `${gset}3 2 -2.5\n`],
])('reads a Gset file, %s', async (_, input) => {
  expect(await parseGraph(input)).toEqual({
    vertices: 4,
    edges: [
      [0, 1, 1],
      [1, 2, -2.5],
      [3, 0, 3],
    ],
  });
});

test.each([dimacs, dimacs.toUpperCase(), 'p col 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n', '3 2\n1 2\n2 3\n'])(
  'reads %j with unit weights',
  async (input) => {
    expect(await parseGraph(input)).toEqual({
      vertices: 3,
      edges: [
        [0, 1, 1],
        [1, 2, 1],
      ],
    });
  },
);

test.each([
  ['', 1, /empty/],
  ['5\n', 1, /ends before the number of edges/],
  ['5\n1 2\n', 2, /after the numbers of vertices and edges/],
  ['graph.txt', undefined, /parseGraph takes the contents of a file/],
  ['NAME afiro\n', 1, /a graph begins with/],
  ['1 2 1\n2 3 1\n', 1, /after the numbers of vertices and edges/],
  ['3 2\n0 1 1\n', 2, /first vertex is 0, outside 1 to 3/],
  ['3 2\n1 2 1\n', 2, /lists 1 edges, but line 1 declares 2/],
  ['3 1\n1 2 1\n2 3 1\n', 3, /more edges than the 1 declared/],
  ['3 2\n1 2 5\n2 3\n', 3, /no weight, unlike the one on line 2/],
  ['3 2\n1 2 5\n2 1 4\n', 3, /also on line 2/],
  ['3 1\n1 2 0,5\n', 2, /decimals with a point/],
  ['3 1\n1 2 NaN\n', 2, /finite number/],
  ['p edge 3 1\nn 1 5\n', 2, /weights on vertices/],
])('refuses %j at line %i', async (input, line, message) => {
  const error = await parseGraph(input).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ line, message: expect.stringMatching(message) });
});

test('a mutated file gives a valid graph, or an error with a line', async () => {
  const random = seededRandom(1);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const pieces = ['', '\n', ' ', '-', '0', '9', '1e999', '99999999999', '.', 'e', 'p', '\0', '\u00e9'];
  let refused = 0;
  for (let trial = 0; trial < 1000; trial++) {
    const characters = [...pick([gset, dimacs])];
    for (let k = 0; k <= trial % 3; k++) characters[Math.floor(random() * characters.length)] = pick(pieces);
    await parseGraph(characters.join('')).then(checkGraph, (error) => {
      expect(error).toBeInstanceOf(InputError);
      expect(error.line).toBeGreaterThan(0);
      refused++;
    });
  }
  expect(refused).toBeGreaterThan(300);
  expect(refused).toBeLessThan(1000);
});
