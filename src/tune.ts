export const T = (name: string, fallback: number): number =>
  Number((globalThis as any).process?.env?.[name] ?? fallback);
