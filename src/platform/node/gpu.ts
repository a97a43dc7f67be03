/** WebGPU in Node, through Dawn: the optional package `webgpu`. */
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BackendError } from '../../errors.js';

const DAWN_BACKENDS = ['vulkan', 'opengles', 'metal', 'd3d12'];
const PROBE_MILLISECONDS = 60_000;

/** Dawn writes to the terminal when it finds no driver, and a bad driver can crash it. So a child process looks first. */
const PROBE = `
  const [url, flags, options] = JSON.parse(process.argv[1]);
  const dawn = await import(url).catch((error) => console.log('the webgpu package does not load: ' + error.message));
  if (dawn) {
    globalThis.gpu = dawn.create(flags);
    console.log((await gpu.requestAdapter(options)) ? 'found' : 'no WebGPU adapter was found');
  }
  process.stdout.write('', () => process.exit());`;

/** One for each environment. They are kept for good: Dawn aborts the process if one is collected before its devices. */
const instances = new Map<string, Promise<GPU>>();

export async function requestAdapter(): Promise<GPUAdapter> {
  const backend = process.env.SELFREG_DAWN_BACKEND;
  if (backend && !DAWN_BACKENDS.includes(backend)) {
    throw new BackendError(`SELFREG_DAWN_BACKEND must be one of ${DAWN_BACKENDS.join(', ')}, not ${backend}`);
  }
  const options: GPURequestAdapterOptions = {
    powerPreference: 'high-performance',
    featureLevel: backend === 'opengles' ? 'compatibility' : 'core',
  };
  const key = JSON.stringify(Object.entries(process.env).filter(([name]) => /^(SELFREG_DAWN|VK|EGL)_/.test(name)));
  const instance = instances.get(key) ?? loadDawn(backend ? [`backend=${backend}`] : [], options);
  instances.set(key, instance);
  const adapter = await (await instance).requestAdapter(options);
  if (!adapter) throw new BackendError('no WebGPU adapter was found');
  return adapter;
}

async function loadDawn(flags: string[], options: GPURequestAdapterOptions): Promise<GPU> {
  let url: string;
  try {
    url = pathToFileURL(createRequire(import.meta.url).resolve('webgpu')).href;
  } catch {
    throw new BackendError('the optional package webgpu is not installed: run npm install webgpu');
  }
  const verdict = await new Promise<string>((resolve) => {
    const args = ['--input-type=module', '--eval', PROBE, JSON.stringify([url, flags, options])];
    const env = { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' };
    execFile(process.execPath, args, { env, timeout: PROBE_MILLISECONDS }, (_, output) =>
      resolve(output.split('\n')[0]),
    );
  });
  if (verdict !== 'found') throw new BackendError(verdict || 'no WebGPU adapter was found: the driver crashed or hung');
  return (await import('webgpu')).create(flags);
}

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/**
 * Dawn polls at every turn of the event loop, which burns a core. Naps of a twentieth of the wait so far, and of a
 * millisecond at most, free the core and add little delay.
 */
export function waitFor<T>(work: Promise<T>): Promise<T> {
  const start = performance.now();
  const nap = (): void => {
    Atomics.wait(sleeper, 0, 0, Math.min(1, (performance.now() - start) / 20));
    next = setImmediate(nap);
  };
  let next = setImmediate(nap);
  return work.finally(() => clearImmediate(next));
}

function cacheFile(format: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), '.cache'), 'selfreg', `${format}.json`);
}

/** A file that is missing or damaged holds nothing. */
function readChoices(format: string): Record<string, string> {
  try {
    return { ...JSON.parse(readFileSync(cacheFile(format), 'utf8')) };
  } catch {
    return {};
  }
}

export function recall(format: string, adapter: string): string | undefined {
  return readChoices(format)[adapter];
}

export function remember(format: string, adapter: string, choice: string): void {
  try {
    mkdirSync(dirname(cacheFile(format)), { recursive: true });
    writeFileSync(cacheFile(format), JSON.stringify({ ...readChoices(format), [adapter]: choice }));
  } catch {
    // The next process will time the variants again.
  }
}
