const PIECE = 1 << 16;

/** Joins small strings into pieces that are worth a write. */
export function* batched(strings: Iterable<string>): Iterable<string> {
  let piece = '';
  for (const string of strings) {
    piece += string;
    if (piece.length < PIECE) continue;
    yield piece;
    piece = '';
  }
  if (piece) yield piece;
}

/** One line for each note, short enough for readers with fixed buffers. No name can break out of its line. */
export function commentLines(mark: string, notes: readonly (string | undefined)[]): string {
  const lines = notes.flatMap((note) => (note ? [note.slice(0, 160).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')] : []));
  return lines.map((line) => `${mark} ${line}\n`).join('');
}

/** Numbers on one line, each in the shortest form that reads back to the same double. */
export function* numberLine(numbers: Iterable<number>): Iterable<string> {
  let separator = '';
  for (const number of numbers) {
    yield separator + number;
    separator = ' ';
  }
  yield '\n';
}
