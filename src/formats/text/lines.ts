import { InputError, LimitError } from '../../errors.js';
import { formatBytes } from '../../problem/limits.js';
import { type Chunks, concat, type Source, startsWith } from '../common/bytes.js';

export const LF = 10;
export const CR = 13;
const LONGEST_LINE = 2 ** 30;

/** By its byte-order mark, or else by the zero bytes of its ASCII characters. */
function wideEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, '\xff\xfe\0\0') || startsWith(head, '\0\0\xfe\xff')) {
    throw new InputError('the file is in UTF-32; save it as UTF-8', 1);
  }
  if (startsWith(head, '\xff\xfe') || (head[0] > 0 && head[1] === 0)) return 'utf-16le';
  if (startsWith(head, '\xfe\xff') || (head[0] === 0 && head[1] > 0)) return 'utf-16be';
  return undefined;
}

async function* toUtf8(chunks: Chunks, encoding: string): Chunks {
  const decoder = new TextDecoder(encoding);
  const encoder = new TextEncoder();
  for await (const chunk of chunks) yield encoder.encode(decoder.decode(chunk, { stream: true }));
  yield encoder.encode(decoder.decode());
}

/** The text in buffers of whole lines, each ending in a line break, and in an encoding that extends ASCII. */
export async function* wholeLines({ head, chunks }: Source, memoryLimit: number): Chunks {
  const encoding = wideEncoding(head);
  const longest = Math.min(LONGEST_LINE, memoryLimit / 4);
  let pending: Uint8Array[] = [];
  let pendingLength = 0;
  for await (const chunk of encoding ? toUtf8(chunks, encoding) : chunks) {
    // A CR at the very end may be half of a CR LF.
    const cut = chunk.lastIndexOf(LF) + 1 || chunk.subarray(0, -1).lastIndexOf(CR) + 1;
    if (cut > 0) {
      // Only the line that began in an earlier chunk is copied.
      const joint = pendingLength > 0 ? chunk.indexOf(LF) + 1 || cut : 0;
      if (joint > 0) yield concat([...pending, chunk.subarray(0, joint)]);
      if (joint < cut) yield chunk.subarray(joint, cut);
      pending = [];
      pendingLength = 0;
    }
    if (cut < chunk.length) pending.push(chunk.slice(cut));
    pendingLength += chunk.length - cut;
    if (pendingLength > longest) throw new LimitError(`a line is longer than the limit of ${formatBytes(longest)}`);
  }
  if (pendingLength > 0) yield concat([...pending, Uint8Array.of(LF)]);
}
