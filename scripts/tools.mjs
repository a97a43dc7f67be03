// Shared by the scripts that run before anything is installed, so it uses Node alone.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a step in the project's root, and ends the process if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (status === 0) return;
  console.error(`Failed: ${command} ${args.join(' ')}${error ? ` (${error.message})` : ''}`);
  process.exit(status ?? 1);
}

/** Leaves standard output to the command that the user asked for. */
export const TO_STDERR = { stdio: ['ignore', 2, 2] };

const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

/** Runs a package's command through Node, which needs neither a shell nor PATH. */
export function runTool(name, command, args, options) {
  const { bin } = readJson(`node_modules/${name}/package.json`);
  run(process.execPath, [join(root, 'node_modules', name, bin[command] ?? bin), ...args], options);
}

/** Installs the locked packages unless those that the project names are there at their locked versions. */
export function installPackages() {
  const { packages } = readJson('package-lock.json');
  const installed = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies }).every((name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && readJson(manifest).version === packages[`node_modules/${name}`].version;
  });
  if (installed) return;
  console.error('Installing packages...');
  run('npm', ['ci', '--include=dev', '--include=optional'], { ...TO_STDERR, shell: process.platform === 'win32' });
}

/** Every file at or under the paths that exist. */
export function filesUnder(...paths) {
  return paths.flatMap((path) => {
    const stat = statSync(join(root, path), { throwIfNoEntry: false });
    if (!stat?.isDirectory()) return stat ? [path] : [];
    return filesUnder(...readdirSync(join(root, path)).map((name) => `${path}/${name}`));
  });
}

export const build = () => run(process.execPath, ['scripts/build.mjs'], TO_STDERR);
