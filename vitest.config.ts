import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Dawn crashes inside worker threads, so each test file gets a process.
  test: { include: ['test/**/*.test.ts'], pool: 'forks', maxWorkers: 2, testTimeout: 180_000, hookTimeout: 180_000 },
});
