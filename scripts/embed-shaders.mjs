// Embeds shaders/*.wgsl in src/generated/shaders.ts, so that the package reads no files at run time.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const source = new URL('../shaders/', import.meta.url);
const target = new URL('../src/generated/', import.meta.url);

const withoutComments = (code) => code.replace(/\/\/.*/g, '').replace(/\s*\n\s*/g, '\n');

const shaders = Object.fromEntries(
  readdirSync(source)
    .filter((file) => file.endsWith('.wgsl'))
    .sort()
    .map((file) => [file.slice(0, -'.wgsl'.length), withoutComments(readFileSync(new URL(file, source), 'utf8'))]),
);

mkdirSync(target, { recursive: true });
writeFileSync(
  new URL('shaders.ts', target),
  `// Made by scripts/embed-shaders.mjs.\nexport const shaders = ${JSON.stringify(shaders, null, 2)};\n`,
);
