/** The bytes that JavaScript objects may take. Workers are not told, and this is the least that desktop browsers give. */
export const heapLimit = (): number => 2 ** 31;
