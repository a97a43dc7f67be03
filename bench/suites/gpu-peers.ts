import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { build } from 'esbuild';
import { launch } from '../../test/demo/app.js';
import { count, median } from '../measure.js';
import { printTable } from '../table.js';

export const description = 'f32 products in Chromium against jax-js, TensorFlow.js and gpu.js [SIZE...] [--repeats R]';

const PEERS = [
  '@jax-js/jax@0.1.25',
  '@tensorflow/tfjs-core@4.22.0',
  '@tensorflow/tfjs-backend-webgpu@4.22.0',
  'gpu.js@2.24.1',
];
const folder = fileURLToPath(new URL('../.peers/', import.meta.url));

/** The peers are no dependencies of the project, so they get a folder that git ignores. */
function installPeers(): void {
  if (existsSync(`${folder}node_modules/gpu.js`)) return;
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}.gitignore`, '*\n');
  writeFileSync(`${folder}package.json`, '{ "private": true }\n');
  execFileSync('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', ...PEERS], { cwd: folder });
}

export async function run(args: string[]): Promise<void> {
  const options = { repeats: { type: 'string', default: '3' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const sizes = positionals.length > 0 ? positionals.map(count) : [512, 1024];
  installPeers();
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../gpu-peers-page.js', import.meta.url))],
    nodePaths: [`${folder}node_modules`],
    bundle: true,
    write: false,
  });
  // WebGPU needs a secure context, which 127.0.0.1 is.
  const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end('<!doctype html>'));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launch({ webgpu: true });
  try {
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    await page.addScriptTag({ path: `${folder}node_modules/gpu.js/dist/gpu-browser.min.js` });
    await page.addScriptTag({ content: outputFiles[0].text });
    const adapter = await page.evaluate<{ description: string; software: boolean }>('describeAdapter()');
    console.log(
      `GFLOP/s on ${adapter.description}${adapter.software ? ', a software adapter' : ''}. gpu.js uses WebGL.\n`,
    );
    let names: string[] = [];
    const rows: number[][] = [];
    for (const n of sizes) {
      const times = await page.evaluate<Record<string, number[]>>(`race(${n}, ${count(values.repeats)})`);
      const [ours, ...theirs] = Object.values(times).map((milliseconds) => (2 * n ** 3) / median(milliseconds) / 1e6);
      names = Object.keys(times);
      rows.push([n, ours, ...theirs, ours / Math.max(...theirs)]);
    }
    printTable(['n', ...names, 'Ours over the best'], rows);
  } finally {
    await browser.close();
    server.close();
  }
}
