/** Where the last worker packs its operands: just below the first array. No other thread writes there. */
export const workerScratch = (first) => new Float64Array(first.buffer, first.byteOffset - 2 ** 21, 2 ** 18);
