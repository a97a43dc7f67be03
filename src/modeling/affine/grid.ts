import { LimitError } from '../../errors.js';
import { Affine, type Known, type Variable } from './affine.js';
import { BYTES_PER_PART, BYTES_PER_SUM, describe, entryCount, requireRoom, type Shape } from './shape.js';

/**
 * Affine entries in a shape. A place counts entries row by row. Zeros need not be stored, and the stored entries may
 * be made on demand, so a grid costs only what is asked of it.
 */
export class Grid {
  /** How many entries are stored. */
  readonly count: number;
  /** The places of the stored entries, rising. Undefined if all are stored. */
  readonly places?: readonly number[];

  constructor(
    readonly shape: Shape,
    readonly stored: (k: number) => Affine,
    places?: readonly number[],
    /** The stored entries, if they are plain numbers. */
    readonly numbers?: readonly number[],
  ) {
    const size = entryCount(shape);
    if (size > Number.MAX_SAFE_INTEGER) throw new LimitError(`${describe(shape)} has too many entries to count`);
    this.count = places?.length ?? size;
    this.places = this.count < size ? places : undefined;
  }

  static of(shape: Shape, entries: readonly Affine[], places?: readonly number[]): Grid {
    return new Grid(shape, (k) => entries[k], places);
  }

  static ofNumbers(shape: Shape, numbers: readonly number[], places?: readonly number[]): Grid {
    return new Grid(shape, (k) => Affine.of(numbers[k]), places, numbers);
  }

  static zeros(shape: Shape): Grid {
    return Grid.ofNumbers(shape, [], []);
  }

  placeOf(k: number): number {
    return this.places ? this.places[k] : k;
  }

  /** How many stored entries come before this place. */
  before(place: number): number {
    const { places } = this;
    if (!places) return place;
    let low = 0;
    for (let high = places.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (places[middle] < place) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The number of the stored entry at this place, or −1. */
  find(place: number): number {
    const k = this.before(place);
    return this.placeOf(k) === place ? k : -1;
  }

  at(place: number): Affine {
    const k = this.find(place);
    return k < 0 ? Affine.ZERO : this.stored(k);
  }

  /** Visits the stored entries. */
  visit(action: (entry: Affine, place: number) => void): void {
    if (!this.numbers) requireRoom(BYTES_PER_PART * this.count, this.shape);
    for (let k = 0; k < this.count; k++) action(this.stored(k), this.placeOf(k));
  }

  /** Whether an entry depends on what the flag names. */
  holds(flag: number): boolean {
    for (let k = 0; k < this.count && !this.numbers; k++) if (this.stored(k).holds & flag) return true;
    return false;
  }

  /** Every entry, at the last solution. */
  values(known: Known = new Map()): Float64Array {
    requireRoom(2 * Float64Array.BYTES_PER_ELEMENT * entryCount(this.shape), this.shape);
    const values = new Float64Array(entryCount(this.shape));
    for (let k = 0; k < this.count; k++) values[this.placeOf(k)] = this.storedValue(k, known);
    return values;
  }

  protected storedValue(k: number, known: Known): number {
    return this.numbers?.[k] ?? this.stored(k).evaluate(known);
  }
}

/** All of a variable, in its own shape. What is known of it needs no look at its entries. */
export class View extends Grid {
  constructor(
    readonly variable: Variable,
    shape: Shape,
    private readonly coordinateAt: (place: number) => number = (place) => place,
    /** The imaginary part, if the variable has one. */
    readonly partner?: Grid,
  ) {
    super(shape, (place) => variable.leaf(coordinateAt(place)));
  }

  override holds(flag: number): boolean {
    return (this.variable.holds & flag) !== 0;
  }

  override visit(action: (entry: Affine, place: number) => void): void {
    requireRoom((BYTES_PER_SUM / 2) * this.variable.count, this.shape);
    super.visit(action);
  }

  protected override storedValue(place: number, known: Known): number {
    return this.variable.read(known)[this.coordinateAt(place)];
  }
}

/** The order that sorts places, and keeps equal ones as they came. Undefined if they are in order. */
export function sortingOrder(places: readonly number[], size: number): Int32Array | undefined {
  if (places.every((place, k) => k === 0 || places[k - 1] <= place)) return undefined;
  const order = new Int32Array(places.length);
  if (size > 8 * places.length) return order.map((_, k) => k).sort((a, b) => places[a] - places[b] || a - b);
  const next = new Int32Array(size + 1);
  for (const place of places) next[place + 1]++;
  for (let place = 0; place < size; place++) next[place + 1] += next[place];
  for (let k = 0; k < places.length; k++) order[next[places[k]]++] = k;
  return order;
}

/** Adds a multiple of a sum to the entry at a place. */
export type Link = (place: number, part: Affine, weight: number) => void;

/** The grid that `fill` adds up, in any order, by about `links` calls. */
export function collect(shape: Shape, links: number, fill: (link: Link) => void): Grid {
  requireRoom(BYTES_PER_PART * links + (BYTES_PER_SUM / 2) * Math.min(links, entryCount(shape)), shape);
  let targets: number[] = [];
  let parts: Affine[] = [];
  let weights: number[] = [];
  fill((place, part, weight) => {
    if (part === Affine.ZERO || weight === 0) return;
    targets.push(place);
    parts.push(part);
    weights.push(weight);
  });
  const order = sortingOrder(targets, entryCount(shape));
  if (order) {
    const sorted = <T>(list: T[]): T[] => list.map((_, k) => list[order[k]]);
    [targets, parts, weights] = [sorted(targets), sorted(parts), sorted(weights)];
  }
  const places: number[] = [];
  const entries: Affine[] = [];
  for (let first = 0, end = 1; first < targets.length; first = end++) {
    while (targets[end] === targets[first]) end++;
    const same = end === first + 1 && weights[first] === 1;
    places.push(targets[first]);
    entries.push(same ? parts[first] : new Affine(parts.slice(first, end), weights.slice(first, end)));
  }
  return Grid.of(shape, entries, places);
}
