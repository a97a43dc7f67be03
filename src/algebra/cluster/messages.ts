/** Broadcasts of plain data: objects, arrays, strings, finite numbers and typed arrays. */
import type { Grid } from './grid.js';

const KINDS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint16Array, Uint8Array };
type Kind = keyof typeof KINDS;
type Numbers = Float64Array | Float32Array | Int32Array | Uint32Array | Uint16Array | Uint8Array;

/** The BLACS move only whole words, so bytes pass through a buffer of this many. */
const STAGE = 2 ** 18;

/** Gives room for the k-th array of doubles in a message. */
export type Room = (k: number, length: number) => Float64Array;

/** On a grid of one column, whose rows are the ranks. */
export class Messages {
  private readonly stage = new Int32Array(STAGE);

  constructor(private readonly grid: Grid) {}

  send(value: unknown): void {
    const { grid } = this;
    if (grid.rows === 1) return;
    const places = new Map<Numbers, number>();
    const outline = JSON.stringify(value, (_, item) => {
      if (!ArrayBuffer.isView(item)) return item;
      const array = item as Numbers;
      if (!places.has(array)) places.set(array, places.size);
      return { $array: [places.get(array), array[Symbol.toStringTag], array.length] };
    });
    const text = new TextEncoder().encode(outline);
    for (const array of [Int32Array.of(text.length), text, ...places.keys()]) this.copy(array, grid.row);
  }

  /** An array that was sent twice arrives as one. */
  receive<T>(sender: number, room?: Room): T {
    const [length] = this.copy(new Int32Array(1), sender);
    const outline = new TextDecoder().decode(this.copy(new Uint8Array(length), sender));
    const arrays: Numbers[] = [];
    const value = JSON.parse(outline, (_, item) => {
      if (!item?.$array) return item;
      const [place, kind, size]: [number, Kind, number] = item.$array;
      arrays[place] ??= room && kind === 'Float64Array' ? room(place, size) : new KINDS[kind](size);
      return arrays[place];
    });
    for (const array of arrays) this.copy(array, sender);
    return value;
  }

  private copy<T extends Numbers>(array: T, sender: number): T {
    const { grid, stage } = this;
    if (array instanceof Float64Array || array instanceof Float32Array || array instanceof Int32Array) {
      grid.broadcast('all', array, sender, 0);
      return array;
    }
    for (let first = 0; first < array.byteLength; first += stage.byteLength) {
      const count = Math.min(stage.byteLength, array.byteLength - first);
      const bytes = new Uint8Array(array.buffer, array.byteOffset + first, count);
      const staged = new Uint8Array(stage.buffer, 0, count);
      staged.set(bytes);
      grid.broadcast('all', stage.subarray(0, Math.ceil(count / 4)), sender, 0);
      if (grid.row !== sender) bytes.set(staged);
    }
    return array;
  }
}
