import { formatBytes } from '../problem/limits.js';
import { showStatus } from './terminal.js';

export interface Watch {
  readonly quiet?: boolean;
  /** Ends the reading with its reason. */
  readonly signal?: AbortSignal;
}

/** Milliseconds before the first word, so that a short file gets none, and between two turns of the event loop. */
const PATIENCE = 500;
const INTERVAL = 50;

/** Passes on a file's chunks. Now and then it says on a terminal how far it is, and lets the event loop hear a Ctrl-C or open a GPU. */
export async function* watched(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  { name, size }: { name: string; size: number },
  { quiet, signal }: Watch,
): AsyncGenerator<Uint8Array> {
  const began = Date.now();
  let due = began + INTERVAL;
  let done = 0;
  for await (const chunk of chunks) {
    done += chunk.length;
    if (Date.now() >= due) {
      const share = done <= size ? `${Math.floor((100 * done) / size)}% of ${formatBytes(size)}` : formatBytes(done);
      if (!quiet && Date.now() >= began + PATIENCE) showStatus(`Reading ${name}: ${share}`);
      await new Promise(setImmediate);
      signal?.throwIfAborted();
      due = Date.now() + INTERVAL;
    }
    yield chunk;
  }
}
