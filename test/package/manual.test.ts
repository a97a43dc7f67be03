import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { transform } from 'esbuild';
import { afterAll, expect, test } from 'vitest';
import { noAdapterEnv, softwareAdapters } from '../support/adapters.js';
import { CLI, CSDP, launch, removeScratch, root, scratch } from '../support/command.js';
import { linksOf, pages, samples } from '../support/manual.js';
import { sampleFolder } from '../support/sample-files.js';

afterAll(removeScratch);

const adapter = softwareAdapters.findLast(({ available }) => available);
const needsGpu = (code: string) => /webgpu/.test(code);
const environment = (code: string) => (needsGpu(code) && adapter?.env) || noAdapterEnv;

for (const { page, line, code } of samples('js', 'javascript', 'ts', 'typescript')) {
  test.skipIf(needsGpu(code) && !adapter)(`the module at ${page}:${line} runs`, async () => {
    const input = (await transform(code, { loader: 'ts' })).code;
    const run = await launch(process.execPath, ['--input-type=module'], { cwd: root, input, env: environment(code) });
    expect(run.code, run.stderr).toBe(0);
  });
}

const commandsOf = (page: string) =>
  samples('sh', 'bash')
    .filter((sample) => sample.page === page)
    .flatMap(({ code }) => code.replaceAll('\\\n', ' ').split('\n'))
    .map((line) => line.trim().replace(/^npx /, ''))
    .filter((line) => /^(\w+=\S+ )*selfreg(-csdp)?( |$)/.test(line));

for (const page of pages.filter((page) => commandsOf(page).length)) {
  test(`the commands in ${page} run`, async () => {
    const [cwd, bin] = [sampleFolder(), scratch()];
    for (const folder of ['examples', 'test/fixtures'])
      cpSync(join(root, folder), join(cwd, folder), { recursive: true });
    symlinkSync(CLI, join(bin, 'selfreg'));
    symlinkSync(CSDP, join(bin, 'selfreg-csdp'));
    for (const command of commandsOf(page).filter((command) => adapter || !needsGpu(command))) {
      const env = { ...environment(command), PATH: bin + delimiter + process.env.PATH };
      if (command.startsWith('selfreg demo')) {
        // The server runs until it is stopped, and the port in the manual may be taken.
        const started = (child) => child.stdout.once('data', () => child.kill());
        const script = `exec ${command.replace(/#.*/, '')} --port 0`;
        expect((await launch('bash', ['-c', script], { cwd, env, started })).stdout).toContain('http://127.0.0.1:');
      } else {
        const { code, stderr } = await launch('bash', ['-o', 'pipefail', '-c', command], { cwd, env });
        expect(code, `${command}\n${stderr}`).toBe(0);
      }
    }
  });
}

test("the manual's links lead to files", () => {
  const broken = pages.flatMap(linksOf).filter((path) => !existsSync(join(root, path)));
  expect(broken).toEqual([]);
});
