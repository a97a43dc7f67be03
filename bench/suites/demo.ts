import { launch, startApp, visit } from '../../test/demo/app.js';
import { compressedSizes } from '../../test/demo/first-load.js';
import { printTable } from '../table.js';

export const description = "The browser app's first load, and its main thread's longest task during a solve [--quick]";

/** A family, a stop of its size slider, a back end and an algorithm. */
const SOLVES: [string, number, string, string][] = [
  ['maxcut', 5, 'wasm', 'dynamic'],
  ['maxcut', 0, 'webgpu', 'dynamic'],
  ['maxcut', 3, 'wasm', 'small-update'],
  ['maxcut', 12, 'wasm', 'dynamic'],
  ['theta', 9, 'wasm', 'dynamic'],
  ['dense', 7, 'wasm', 'dynamic'],
];

/** Runs in the page. The browser reports every task of 50 ms or more. */
const WATCH_TASKS = `
  window.longTasks = [];
  new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((task) => task.duration)))
    .observe({ type: 'longtask' });`;

export async function run(args: string[]): Promise<void> {
  const browser = await launch({ webgpu: true });
  const app = await startApp();
  try {
    const rows: (string | number)[][] = [];
    let firstLoad: Map<string, number> | undefined;
    for (const [family, stop, backend, algorithm] of args.includes('--quick') ? SOLVES.slice(0, 1) : SOLVES) {
      const { page, generate, solve, text, figure, requests } = await visit(browser, app.url);
      await generate(family, stop);
      await page.getByLabel('Back end').selectOption(backend);
      await page.getByLabel('Algorithm').selectOption(algorithm);
      await page.evaluate(WATCH_TASKS);
      const status = await solve();
      await page.locator('#spectrum-caption:visible, #solve-error:visible').waitFor();
      await page.waitForTimeout(500);
      const tasks = await page.evaluate<number[]>('longTasks');
      const longest = tasks.length > 0 ? Math.max(...tasks) : 'under 50';
      rows.push([await text('result-title'), backend, algorithm, status, await figure('Iterations'), longest]);
      firstLoad ??= compressedSizes(app.folder, requests);
      await page.close();
    }
    printTable(['Problem', 'Back end', 'Algorithm', 'Status', 'Iterations', 'Longest task, ms (aim: 100)'], rows);
    const sizes = [...(firstLoad ?? [])];
    const total = sizes.reduce((sum, [, size]) => sum + size, 0);
    printTable(
      ['Loaded up to the first answer', 'Gzipped, kB'],
      [...sizes.map(([path, size]) => [path, (size / 1e3).toFixed(1)]), ['Total (aim: 500)', (total / 1e3).toFixed(1)]],
    );
  } finally {
    await browser.close();
    app.stop();
  }
}
