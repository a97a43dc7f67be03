import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';

import { expect, onTestFinished, test } from 'vitest';
import { chromiumPath, launch } from '../demo/app.js';

const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

test.skipIf(!chromiumPath && !process.env.CI)(
  'minified kernels run in Chromium, with threads if isolated',
  async () => {
    const { outputFiles } = await build({
      entryPoints: ['test/kernels/page.ts'],
      bundle: true,
      minify: true,
      write: false,
      globalName: 'kernels',
    });
    const server = createServer((request, response) => {
      response.writeHead(200, { 'Content-Type': 'text/html', ...(request.url === '/isolated' && ISOLATION) }).end();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const browser = await launch({ webgpu: false });
    onTestFinished(() => browser.close());

    for (const [path, threads] of Object.entries({ plain: 1, isolated: 2 })) {
      const page = await browser.newPage();
      await page.goto(`http://127.0.0.1:${server.address().port}/${path}`);
      await page.addScriptTag({ content: outputFiles[0].text });
      const { error, ...seen } = await page.evaluate('kernels.exercise()');
      expect(seen, path).toEqual({ threads, helped: threads > 1, native: 'BackendError' });
      expect(error, path).toBeLessThan(1e-8);
    }
  },
);
