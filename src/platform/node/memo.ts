/** What was measured on this machine, as a JSON file for each topic in the user's cache folder. */
import { readFileSync } from 'node:fs';
import { cacheFile, writeCacheFile } from './cache.js';

/** A file that is missing or damaged holds nothing. */
function entriesOf(topic: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(readFileSync(cacheFile(`${topic}.json`), 'utf8')) };
  } catch {
    return {};
  }
}

export const recall = async (topic: string, key: string): Promise<unknown> => entriesOf(topic)[key];

export async function remember(topic: string, key: string, value: unknown): Promise<void> {
  try {
    writeCacheFile(cacheFile(`${topic}.json`), JSON.stringify({ ...entriesOf(topic), [key]: value }));
  } catch {
    // The next process will measure again.
  }
}
