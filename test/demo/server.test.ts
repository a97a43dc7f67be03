import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { serveDemo } from '../../src/cli/demo.js';
import { OptionError } from '../../src/errors.js';

const parent = mkdtempSync(join(tmpdir(), 'selfreg-server-'));
const folder = join(parent, 'app');
mkdirSync(join(folder, 'assets'), { recursive: true });
writeFileSync(join(folder, 'index.html'), 'the page');
writeFileSync(join(folder, 'assets', 'chunk.js'), 'the script');
writeFileSync(join(parent, 'neighbour.txt'), 'not part of the app');
symlinkSync(join(parent, 'neighbour.txt'), join(folder, 'link.txt'));

const { server, url } = await serveDemo(folder, 0);
const port = Number(new URL(url).port);

afterAll(() => {
  server.close();
  rmSync(parent, { recursive: true });
});

/** Unlike fetch, this sends the path as it is written. */
const ask = (path: string, method = 'GET') =>
  new Promise<IncomingMessage>((resolve, reject) =>
    request({ host: '127.0.0.1', port, path, method }, resolve).on('error', reject).end(),
  );

test('serves the app on the loopback address, isolated and with a strict policy', async () => {
  expect(server.address()).toMatchObject({ address: '127.0.0.1' });
  expect(await text(await ask('/?from=link'))).toBe('the page');
  const script = await ask('/assets/chunk.js');
  expect(await text(script)).toBe('the script');
  expect(script.headers).toMatchObject({
    'content-type': 'text/javascript; charset=utf-8',
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-embedder-policy': 'require-corp',
    'content-security-policy': expect.stringContaining("default-src 'none'"),
  });
});

test.each([
  '/../neighbour.txt',
  '/%2e%2e/neighbour.txt',
  '/assets/..%2f..%2fneighbour.txt',
  '/..\\neighbour.txt',
  `/${join(parent, 'neighbour.txt')}`,
  '/link.txt',
  '/assets/',
  '/%',
])('does not serve %s', async (path) => {
  const response = await ask(path);
  expect([response.statusCode, await text(response)]).toEqual([404, 'Not found\n']);
});

test('only reads', async () => {
  expect((await ask('/', 'POST')).statusCode).toBe(405);
});

test('says what is wrong with a port or a missing build', async () => {
  await expect(serveDemo(folder, port)).rejects.toThrow(`port ${port} is already in use`);
  await expect(serveDemo(folder, 70000)).rejects.toThrow(OptionError);
  await expect(serveDemo(parent, 0)).rejects.toThrow('npm run build');
});
