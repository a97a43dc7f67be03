import { availableMemory } from '#platform/memory';
import { LimitError } from '../errors.js';

/** The least that a solve keeps: the data, a primal and a dual point and the solution, and three copies of A. */
const BYTES_PER_COORDINATE = 64;
const BYTES_PER_NONZERO = 40;
/** Dense data have no indices, and one copy. */
const BYTES_PER_DENSE_ENTRY = 16;
const LARGEST_INDEX = 2 ** 31 - 2;

export function formatBytes(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${units[power]}`;
}

/** Refuses sizes that cannot fit, before anything of that size is allocated. */
export function checkSize(coordinates: number, nonzeros: number, limit = availableMemory(), line?: number): void {
  demand(
    BYTES_PER_COORDINATE * coordinates + BYTES_PER_NONZERO * nonzeros,
    Math.max(coordinates, nonzeros),
    limit,
    line,
  );
}

export function checkDenseSize(coordinates: number, entries: number, limit = availableMemory(), line?: number): void {
  demand(
    BYTES_PER_COORDINATE * coordinates + BYTES_PER_DENSE_ENTRY * entries,
    Math.max(coordinates, entries),
    limit,
    line,
  );
}

function demand(bytes: number, longest: number, limit: number, line?: number): void {
  const need = (): string => `a problem of this size would need at least ${formatBytes(bytes)} of memory`;
  if (bytes > limit) throw new LimitError(`${need()}, and the limit is ${formatBytes(limit)}`, line);
  if (longest > LARGEST_INDEX) {
    throw new LimitError(`${need()}, and more than ${LARGEST_INDEX} entries in one array`, line);
  }
}
