export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
export const geometricMean = (values: number[]): number => Math.exp(mean(values.map(Math.log)));

/** A positive whole number from the command line. */
export function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`expected a positive whole number, not "${text}"`);
  return Number(text);
}
