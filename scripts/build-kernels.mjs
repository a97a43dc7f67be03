// Compiles kernels/ to WebAssembly and embeds the result in src/generated/kernels.ts.
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';

const root = fileURLToPath(new URL('..', import.meta.url));

const FLAGS = [
  ['kernels/index.ts', '--baseDir', root, '--outFile', 'kernels.wasm'],
  ['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
  ['--importMemory', '--noExportMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
].flat();

async function compile(features) {
  let binary;
  const { error, stderr } = await asc.main([...FLAGS, '--enable', features], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`the kernels did not compile:\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}

const source = `// Generated from kernels/ by scripts/build-kernels.mjs.
export const simd: string = '${await compile('simd,threads')}';
export const relaxedSimd: string = '${await compile('simd,threads,relaxed-simd')}';
`;

const target = `${root}src/generated/kernels.ts`;
mkdirSync(`${root}src/generated`, { recursive: true });
writeFileSync(`${target}.${process.pid}`, source);
renameSync(`${target}.${process.pid}`, target);
