import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';

/** The threads to use, the caller's included. */
export function availableThreads(wanted = availableParallelism()): number {
  return wanted;
}

/** Whether this thread may sleep while it waits for another. */
export function canBlock(): boolean {
  return true;
}

/** Calls the function whose text is `program` on a thread that never keeps the process alive. Returns its stop. */
export function startWorker(program: string, data: unknown): () => void {
  const { Worker }: typeof import('node:worker_threads') = createRequire(import.meta.url)('node:worker_threads');
  const source = `(${program})(require('node:worker_threads').workerData)`;
  // The parent's flags and NODE_OPTIONS could load anything, or make this text a module.
  const worker = new Worker(source, { eval: true, workerData: data, execArgv: [], env: {} });
  // A worker that fails to start only leaves its share to the others.
  worker.on('error', () => {});
  worker.unref();
  return () => void worker.terminate();
}
