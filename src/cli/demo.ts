import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { OptionError } from '../errors.js';

export const DEFAULT_PORT = 8517;
const HOST = '127.0.0.1';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

const HEADERS = {
  // Cross-origin isolation, without which a page has no shared memory and so no threads.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // Nothing is allowed to connect anywhere. The solver's threads are Blob workers.
  'Content-Security-Policy':
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; style-src 'self'; " +
    "font-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

type Site = Map<string, { type: string; body: Buffer }>;

/** The app is read once and requests only look it up, so no request can name a path on disk. Links are not followed. */
function readSite(folder: string, prefix = '/', site: Site = new Map()): Site {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const [path, type] = [join(folder, entry.name), CONTENT_TYPES[extname(entry.name)]];
    if (entry.isDirectory()) readSite(path, `${prefix}${entry.name}/`, site);
    else if (entry.isFile() && type) site.set(prefix + entry.name, { type, body: readFileSync(path) });
  }
  return site;
}

/** Serves the built app in `folder` on the loopback address. Port 0 takes any free port. */
export async function serveDemo(folder: string, port: number): Promise<{ server: Server; url: string }> {
  if (!Number.isInteger(port) || port < 0 || port > 65535) {
    throw new OptionError(`the port must be a whole number from 0 to 65535, not ${port}`);
  }
  if (!existsSync(join(folder, 'index.html'))) throw new OptionError('the browser app is not built: run npm run build');
  const site = readSite(folder);
  const server = createServer(({ method, url = '/' }, response) => {
    const [path] = url.split('?');
    const file = site.get(path === '/' ? '/index.html' : path);
    const plain = { ...HEADERS, 'Content-Type': CONTENT_TYPES['.txt'] };
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { ...plain, Allow: 'GET, HEAD' }).end();
    else if (!file) response.writeHead(404, plain).end('Not found\n');
    else response.writeHead(200, { ...HEADERS, 'Content-Type': file.type }).end(file.body);
  });
  await once(server.listen(port, HOST), 'listening').catch(({ code, message }: NodeJS.ErrnoException) => {
    const cause = code === 'EADDRINUSE' ? 'is already in use' : `cannot be opened (${message})`;
    throw new OptionError(`port ${port} ${cause}: choose another with --port, or any free one with --port 0`);
  });
  return { server, url: `http://${HOST}:${(server.address() as AddressInfo).port}/` };
}

/** This module lies at different depths in the sources and in the bundle. */
function packageRoot(folder = dirname(fileURLToPath(import.meta.url))): string {
  return existsSync(join(folder, 'package.json')) || folder === dirname(folder) ? folder : packageRoot(dirname(folder));
}

/** `selfreg demo`. Resolves once the server listens, and the server keeps the process alive. */
export async function runDemo({ port = DEFAULT_PORT }: { port?: number } = {}): Promise<void> {
  const { url } = await serveDemo(join(packageRoot(), 'dist', 'demo'), port);
  process.stdout.write(`The selfreg app is at ${url}\nPress Ctrl+C to stop.\n`);
}
