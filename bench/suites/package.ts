import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { build, preview } from 'vite';
import { softwareAdapters } from '../../test/support/adapters.js';
import { root, scratch } from '../../test/support/command.js';
import { matchesObjective, publicFile, reference } from '../../test/support/shared.js';
import { type Check, output, runChecks } from '../checks.js';

export const description = 'The last commit, installed from its tarball and its git URL, and bundled by Vite';

const LIBRARY_USER = `
import { readFileSync } from 'node:fs';
import { parse, solve } from 'selfreg';
const result = await solve(await parse(readFileSync('theta1.gz')), { backend: process.argv[2] });
console.log(JSON.stringify({ ...result, solution: undefined }));
`;

const TYPESCRIPT_USER = `
import { parse, type Result, solve } from 'selfreg';
export const result: Result = await solve(await parse(''), { backend: 'auto' });
// @ts-expect-error
await solve(await parse(''), { backend: 'abacus' });
`;

const PAGE = `<!doctype html>
<script type="module">
  import { parse, solve } from 'selfreg';
  window.solveOn = async (backend, bytes) => {
    const result = await solve(await parse(new Uint8Array(bytes)), { backend });
    return JSON.stringify({ ...result, solution: undefined });
  };
</script>
`;

/** Checks a result for theta1, and names the back end that found it. */
function verified(json: string): string {
  const { status, objective, backend } = JSON.parse(json);
  assert.ok(status === 'optimal' && matchesObjective(reference('theta1'), objective), json);
  return backend;
}

async function install(source: string, flags: string[]): Promise<string> {
  const cwd = scratch();
  writeFileSync(join(cwd, 'package.json'), '{}');
  await output('npm', ['install', source, ...flags], { cwd });
  cpSync(publicFile(reference('theta1').file), join(cwd, 'theta1.gz'));
  return cwd;
}

/** `expected` gives, for each back end to ask for, the one that must answer. */
async function solveInstalled(cwd: string, expected: Record<string, string>): Promise<string> {
  const { env } = softwareAdapters[1];
  writeFileSync(join(cwd, 'user.mjs'), LIBRARY_USER);
  for (const [asked, answered] of Object.entries(expected)) {
    const args = ['solve', 'theta1.gz', '--json', '--backend', asked];
    assert.equal(verified(await output('node_modules/.bin/selfreg', args, { cwd, env })), answered);
    assert.equal(verified(await output(process.execPath, ['user.mjs', asked], { cwd, env })), answered);
  }
  assert.match(await output('node_modules/.bin/selfreg-csdp', ['theta1.gz'], { cwd }), /^Success: SDP solved/m);
  return `command and library solve theta1 on ${Object.values(expected).join(' and ')}`;
}

async function checkTypes(cwd: string): Promise<string> {
  writeFileSync(join(cwd, 'user.mts'), TYPESCRIPT_USER);
  const flags = ['--strict', '--noEmit', '--module', 'nodenext', '--target', 'es2022', '--skipLibCheck', 'false'];
  await output(join(root, 'node_modules/.bin/tsc'), [...flags, 'user.mts'], { cwd });
  return 'with no other package';
}

async function solveInVite(cwd: string): Promise<string> {
  writeFileSync(join(cwd, 'index.html'), PAGE);
  await build({ root: cwd, logLevel: 'warn' });
  const server = await preview({ root: cwd, preview: { host: '127.0.0.1', port: 0 } });
  const executablePath = ['/usr/bin/chromium', '/usr/bin/google-chrome'].find(existsSync);
  try {
    const browser = await chromium.launch({ executablePath, args: ['--enable-unsafe-webgpu'] });
    try {
      const page = await browser.newPage();
      await page.goto(String(server.resolvedUrls?.local[0]));
      const bytes = JSON.stringify([...readFileSync(join(cwd, 'theta1.gz'))]);
      assert.equal(verified(await page.evaluate(`solveOn('auto', ${bytes})`)), 'wasm');
      assert.equal(verified(await page.evaluate(`solveOn('webgpu', ${bytes})`)), 'webgpu');
      return 'solves theta1 in Chromium on wasm and webgpu';
    } finally {
      await browser.close();
    }
  } finally {
    await server.close();
  }
}

export async function run(): Promise<void> {
  const clone = scratch();
  await output('git', ['clone', '--quiet', root, clone]);
  const started = await output('npm', ['start'], { cwd: clone });
  await output('npm', ['pack'], { cwd: clone });
  const { name, version } = JSON.parse(readFileSync(join(clone, 'package.json'), 'utf8'));
  const tarball = join(clone, `${name}-${version}.tgz`);
  const sources = { tarball, 'git URL': `git+${pathToFileURL(clone)}` };
  const app = await install(tarball, []);
  await runChecks([
    ['npm start in a fresh clone', async () => /^Status +optimal$/m.exec(started)?.[0] ?? assert.fail(started)],
    [
      'Tarball under 1 MB',
      async () => {
        const { size } = statSync(tarball);
        return size < 1e6 ? `${size} bytes` : assert.fail(`${size} bytes`);
      },
    ],
    ...Object.entries(sources).flatMap(([label, source]): Check[] => [
      [`From the ${label}`, async () => solveInstalled(await install(source, []), { cpu: 'native', webgpu: 'webgpu' })],
      [
        `From the ${label}, --omit=optional`,
        async () => solveInstalled(await install(source, ['--omit=optional']), { auto: 'wasm' }),
      ],
    ]),
    ['Types resolve', () => checkTypes(app)],
    ['Vite app with no configuration', () => solveInVite(app)],
  ]);
}
