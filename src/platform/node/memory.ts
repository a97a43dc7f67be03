import { totalmem } from 'node:os';

/** The bytes that this process may hope to use: the machine's memory, or its container's if that is less. */
export function availableMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY);
}
