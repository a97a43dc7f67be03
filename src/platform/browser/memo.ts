/** What was measured on this machine, in the origin's cache storage, which workers can reach too. */

/** A page may be denied storage. Then entries last as long as this module. */
const entries = new Map<string, unknown>();

const addressOf = (topic: string, key: string): string => `/${topic}/${encodeURIComponent(key)}`;

export async function recall(topic: string, key: string): Promise<unknown> {
  const address = addressOf(topic, key);
  try {
    return entries.get(address) ?? (await (await (await caches.open('selfreg')).match(address))?.json());
  } catch {
    return undefined;
  }
}

export async function remember(topic: string, key: string, value: unknown): Promise<void> {
  const address = addressOf(topic, key);
  entries.set(address, value);
  try {
    await (await caches.open('selfreg')).put(address, new Response(JSON.stringify(value)));
  } catch {
    // The next visit will measure again.
  }
}
