// Builds dist/, or only the steps that the arguments name. Each step is skipped while its inputs are unchanged and its outputs exist.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { bundle } from './bundle.mjs';
import { declarations } from './declarations.mjs';
import { filesUnder, root, run, TO_STDERR } from './tools.mjs';

const RECORD = 'node_modules/.cache/selfreg/build.json';

/** A running command may still load a lazy chunk of the build that it started from, so old files linger. */
const LINGER_MILLISECONDS = process.argv.includes('--prune') ? Number.NEGATIVE_INFINITY : 10 * 60_000;

const ONLY = process.argv.slice(2).filter((argument) => !argument.startsWith('--'));

process.chdir(root);
const record = existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, 'utf8')) : {};

function replace(path, contents) {
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, contents, { mode: contents.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(temporary, path);
}

function digest(paths) {
  const hash = createHash('sha256');
  for (const path of filesUnder('package.json', 'package-lock.json', ...paths)) {
    hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** `make` returns the paths that it wrote. */
async function step(name, inputs, make, partOf = name) {
  if (ONLY.length > 0 && !ONLY.includes(name) && !ONLY.includes(partOf)) return;
  const before = record[name];
  const inputDigest = digest(inputs);
  if (before?.inputDigest === inputDigest && before.outputs.every(existsSync)) return;
  console.error(`Building the ${name}...`);
  record[name] = { inputDigest, outputs: await make() };
  for (const path of before?.outputs.filter(existsSync) ?? []) utimesSync(path, new Date(), new Date());
  replace(RECORD, JSON.stringify(record));
}

function script(path, folder) {
  run(process.execPath, [path], TO_STDERR);
  return filesUnder(folder);
}

/** Writes in the order given, each file atomically, so a command that starts meanwhile finds a whole build. */
function publish(files) {
  for (const { path, text } of files) replace(path, text);
  return files.map(({ path }) => path);
}

await step('shaders', ['shaders', 'scripts/embed-shaders.mjs'], () =>
  script('scripts/embed-shaders.mjs', 'src/generated'),
);
await step('kernels', ['kernels', 'scripts/build-kernels.mjs'], () =>
  script('scripts/build-kernels.mjs', 'src/generated'),
);
const loops = [
  ...filesUnder('src').filter((path) => path.endsWith('.loops.ts')),
  'kernels/loops',
  'scripts/build-loops.mjs',
];
await step('loops', loops, () => script('scripts/build-loops.mjs', 'src/generated'), 'kernels');
await step('bundles', ['src', 'scripts/bundle.mjs'], async () => publish(await bundle()));
await step('types', ['src', 'scripts/declarations.mjs'], () => publish(declarations()));
await step('demo', ['src', 'demo', 'examples', 'scripts/build-demo.mjs'], () =>
  script('scripts/build-demo.mjs', 'dist/demo'),
);

const current = new Set(Object.values(record).flatMap(({ outputs }) => outputs));
for (const path of filesUnder('dist').filter((path) => !current.has(path))) {
  const age = Date.now() - statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  if (age > LINGER_MILLISECONDS) rmSync(path, { force: true });
}
