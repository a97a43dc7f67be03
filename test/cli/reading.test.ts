import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { type Watch, watched } from '../../src/cli/reading.js';
import { log } from '../../src/cli/terminal.js';

const { isTTY } = process.stderr;
let written = '';

beforeEach(() => {
  written = '';
  process.stderr.isTTY = true;
  vi.useFakeTimers({ toFake: ['Date'] });
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => {
    written += text;
    return true;
  });
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  process.stderr.isTTY = isTTY;
});

/** Reads four chunks of 1 KiB, each of which takes this long, and logs a line. */
async function read(milliseconds: number, watch: Watch = {}, size = 4096): Promise<void> {
  const chunks = Array.from({ length: 4 }, () => new Uint8Array(1024));
  for await (const _ of watched(chunks, { name: 'big\x1b.dat-s', size }, watch)) vi.advanceTimersByTime(milliseconds);
  log('next');
}

test('a long read says how far it is, on a line that the next one replaces', async () => {
  await read(300);
  const status = (share: number): string => `\rReading big\\u001b.dat-s: ${share}% of 4 KiB\x1b[K`;
  expect(written).toBe(`${status(75)}${status(100)}\r\x1b[Knext\n`);
});

test('a pipe, which has no size, shows its bytes', async () => {
  await read(300, {}, 0);
  expect(written).toContain(': 3 KiB');
});

test('a short read, a quiet one and one without a terminal say nothing', async () => {
  await read(10);
  await read(300, { quiet: true });
  process.stderr.isTTY = false;
  await read(300);
  expect(written).toBe('next\n'.repeat(3));
});

test('a signal that waits on the event loop ends the reading', async () => {
  const controller = new AbortController();
  setImmediate(() => controller.abort(new Error('stop')));
  await expect(read(300, { quiet: true, signal: controller.signal })).rejects.toThrow('stop');
});
