import { getHeapStatistics } from 'node:v8';

/** The bytes that JavaScript objects may take. Past it the process ends, with no error to catch. */
export const heapLimit = (): number => getHeapStatistics().heap_size_limit;
