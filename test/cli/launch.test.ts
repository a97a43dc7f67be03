import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { removeScratch, scratch, selfreg } from '../support/command.js';
import { caseFile } from '../support/sample-files.js';

afterAll(removeScratch);

async function solveWith(XDG_CACHE_HOME: string, NODE_DISABLE_COMPILE_CACHE = '') {
  const env = { XDG_CACHE_HOME, NODE_DISABLE_COMPILE_CACHE };
  const { code, stdout, stderr } = await selfreg(['solve', caseFile('plain.dat-s'), '--json', '--quiet'], { env });
  expect([code, stderr, JSON.parse(stdout).objective]).toEqual([0, '', expect.closeTo(2.5, 5)]);
}

test('bytecode is kept after the first answer, used again, and replaced when damaged', async () => {
  const home = scratch();
  await selfreg(['--help'], { env: { XDG_CACHE_HOME: home } });
  await solveWith(home, '1');
  expect(readdirSync(home)).toEqual([]);

  await solveWith(home);
  const file = join(home, 'selfreg', readdirSync(join(home, 'selfreg'))[0]);
  const { ino } = statSync(file);
  await solveWith(home);
  expect(statSync(file).ino).toBe(ino);

  writeFileSync(file, readFileSync(file).fill(0xff, 5000, 9000));
  await solveWith(home);
  expect(statSync(file).ino).not.toBe(ino);
});

test.each([
  ['under a file', caseFile('plain.dat-s')],
  ['where mkdir says that a parent is missing', '/proc/nope/.cache'],
])('a cache folder that cannot be made, %s, does no harm', (_, folder) => solveWith(folder));
