export const packedLength = (order: number): number => (order * (order + 1)) / 2;

/** Where entry (i, j) of a symmetric matrix lies in its packed lower triangle. */
export const packedIndex = (i: number, j: number): number => (i >= j ? packedLength(i) + j : packedLength(j) + i);

/** The row i of a packed index. Its column is `index - packedLength(i)`. */
export const packedRow = (index: number): number => Math.floor((Math.sqrt(8 * index + 1) - 1) / 2);

/** The full matrix of a packed triangle, onto zeros. Pages that stay zero are never touched. */
export function unpack(
  packed: Float64Array,
  first: number,
  order: number,
  full: Float64Array = new Float64Array(order * order),
): Float64Array {
  for (let i = 0, at = first; i < order; at += ++i) unpackRow(packed, at, order, i, full);
  return full;
}

function unpackRow(packed: Float64Array, first: number, order: number, i: number, full: Float64Array): void {
  for (let j = 0; j <= i; j++)
    if (packed[first + j] !== 0) full[i * order + j] = full[j * order + i] = packed[first + j];
}

/** Packs the symmetric part of a full matrix. */
export function pack(full: Float64Array, order: number, packed: Float64Array, first: number): void {
  for (let i = 0, at = first; i < order; i++) {
    for (let j = 0; j <= i; j++) packed[at++] = (full[i * order + j] + full[j * order + i]) / 2;
  }
}
