import { pipeline } from 'node:stream';
import { createGunzip, createInflate } from 'node:zlib';

/** Expands a stream, and throws if it is cut short or fails its checksum. */
export function inflate(chunks: AsyncIterable<Uint8Array>, format: 'gzip' | 'deflate'): AsyncIterable<Uint8Array> {
  const create = format === 'gzip' ? createGunzip : createInflate;
  // Errors reach the caller through the last stream, so the callback has nothing to do.
  return pipeline(chunks, create({ chunkSize: 1 << 18 }), () => {});
}
