import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { serveDemo } from '../../src/cli/demo.js';
import { startApp } from '../../test/demo/app.js';
import { removeScratch, scratch } from '../../test/support/command.js';
import { wgpuEnvironment } from '../gpu.js';
import { printTable } from '../table.js';

export const description = "The app on Firefox's WebGPU, against its CPU [--firefox PATH] [--adapter lavapipe|system]";

const ENABLED = [
  'dom.webgpu.enabled',
  'dom.webgpu.workers.enabled',
  'gfx.webgpu.ignore-blocklist',
  'browser.dom.window.dump.enabled',
];
/** A new profile would otherwise call its makers. The app needs no name resolved. */
const OFFLINE = {
  'network.proxy.type': 0,
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
};
const MILLISECONDS = 600_000;

type Answer = Record<'problem' | 'backend' | 'status' | 'objective' | 'iterations', string>;

/** Playwright does not drive an ordinary Firefox, so a script in the page does the work and prints its outcome. */
async function outcomeAt(
  url: string,
  firefox: string,
  adapter: string,
): Promise<{ pairs: Answer[][]; variant: string; error?: string }> {
  const profile = scratch();
  const preferences = [...ENABLED.map((name) => [name, true]), ...Object.entries(OFFLINE)];
  writeFileSync(
    join(profile, 'user.js'),
    preferences.map(([name, value]) => `user_pref("${name}", ${value});\n`).join(''),
  );
  const child = spawn(firefox, ['--headless', '--no-remote', '--profile', profile, url], {
    env: { ...process.env, ...wgpuEnvironment(adapter), HOME: profile },
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: MILLISECONDS,
  });
  await once(child, 'spawn');
  const exit = once(child, 'exit');
  try {
    for await (const line of createInterface(child.stdout)) {
      if (line.startsWith('OUTCOME ')) return JSON.parse(line.slice('OUTCOME '.length));
    }
    throw new Error('Firefox ended without an answer');
  } finally {
    child.kill();
    await exit;
  }
}

export async function run(args: string[]): Promise<void> {
  const options = {
    firefox: { type: 'string', default: 'firefox-esr' },
    adapter: { type: 'string', default: 'lavapipe' },
  } as const;
  const { values } = parseArgs({ args, options });
  const app = await startApp();
  copyFileSync(new URL('../gpu-firefox-page.js', import.meta.url), join(app.folder, 'drive.js'));
  appendFileSync(join(app.folder, 'index.html'), '<script type="module" src="drive.js"></script>');
  // A server reads its files once, so the first one has not seen these.
  const { server, url } = await serveDemo(app.folder, 0);
  try {
    const { pairs, variant, error } = await outcomeAt(url, values.firefox, values.adapter);
    if (error) throw new Error(error);
    const number = ({ objective }: Answer): number => Number(objective.replace('−', '-').replaceAll(',', ''));
    for (const [gpu, cpu] of pairs) {
      if (!/^optimal/i.test(gpu.status) || !(Math.abs(number(gpu) / number(cpu) - 1) <= 1e-6)) process.exitCode = 1;
    }
    printTable(['Problem', 'Back end', 'Status', 'Objective', 'Iterations'], pairs.flat().map(Object.values));
    console.log(`Tuning chose the variant ${variant}.`);
  } finally {
    server.close();
    app.stop();
    removeScratch();
  }
}
