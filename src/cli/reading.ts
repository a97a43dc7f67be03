import { formatBytes } from '../problem/limits.js';
import { showStatus } from './terminal.js';

export interface Watch {
  readonly quiet?: boolean;
  /** Ends the reading with its reason. */
  readonly signal?: AbortSignal;
}

/** Milliseconds before the first word, so that a short file gets none, and between later ones. */
const PATIENCE = 500;
const INTERVAL = 100;

/** Passes on a file's chunks. Now and then it says on a terminal how far it is, and lets a Ctrl-C be heard. */
export async function* watched(
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  { name, size }: { name: string; size: number },
  { quiet, signal }: Watch,
): AsyncGenerator<Uint8Array> {
  let due = Date.now() + PATIENCE;
  let done = 0;
  for await (const chunk of chunks) {
    done += chunk.length;
    if (Date.now() >= due) {
      const share = done <= size ? `${Math.floor((100 * done) / size)}% of ${formatBytes(size)}` : formatBytes(done);
      if (!quiet) showStatus(`Reading ${name}: ${share}`);
      await new Promise(setImmediate);
      signal?.throwIfAborted();
      due = Date.now() + INTERVAL;
    }
    yield chunk;
  }
}
