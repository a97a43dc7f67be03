/** The threads to use, the caller's included. Only a cross-origin-isolated page may share memory with workers. */
export function availableThreads(wanted = globalThis.navigator?.hardwareConcurrency ?? 1): number {
  return globalThis.crossOriginIsolated && typeof Worker === 'function' ? wanted : 1;
}

/** Whether this thread may sleep while it waits for another. A page's own thread may not. */
export function canBlock(): boolean {
  return 'DedicatedWorkerGlobalScope' in globalThis;
}

/** Calls the function whose text is `program` on a new thread. Returns its stop. */
export function startWorker(program: string, data: unknown): () => void {
  const source = new Blob([`onmessage = ({ data }) => (${program})(data);`], { type: 'text/javascript' });
  const url = URL.createObjectURL(source);
  const worker = new Worker(url);
  // A worker that fails to start only leaves its share to the others.
  worker.onerror = (event) => event.preventDefault();
  worker.postMessage(data);
  return () => {
    worker.terminate();
    URL.revokeObjectURL(url);
  };
}
