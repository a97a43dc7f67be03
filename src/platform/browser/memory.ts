/** The bytes that this page may hope to use. Only some browsers tell, and they round down to a power of two. */
export function availableMemory(): number {
  const { deviceMemory = 4 } = navigator as { deviceMemory?: number };
  return deviceMemory * 2 ** 30;
}
