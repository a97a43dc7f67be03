import { expect, test } from 'vitest';
import { parse } from '../../src/formats/parse.js';
import { fixture } from './support.js';

const plain = fixture('plain.dat-s').toString();

test.each([
  ['*RANK1\n*1\n', 10, /rank constraints/],
  ['*INTEGER\n*1\n*RANK1\r\n*1\r\n', 12, /rank constraints/],
  ['*BINARY\n*2\n', 10, /section \*BINARY/],
])('the section %j is refused at its heading', async (section, line, message) => {
  const error = await parse(plain + section, { relaxIntegers: true }).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.line).toBe(line);
});

test.each(['*END\n', '* Written in\n*2024\n', '*NOTE\n* 1 is the first block\n'])(
  '%j is a comment',
  async (comment) => {
    expect(await parse(plain + comment)).toEqual(await parse(plain));
  },
);
