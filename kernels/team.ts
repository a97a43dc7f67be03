// Threads. The caller posts a job, and every thread, the caller too, claims its parts until none is left.
// Each thread has its own instance of this module, and so its own globals, on one shared memory.

import { hire } from './host';

/** The generation of workers that may claim parts (high half), and the number of parts unclaimed (low half). */
const TICKET: usize = 64;
const UNFINISHED: usize = 128;
const FAILED: usize = 132;
/** The operands of the current job. They are read only after a claim, which keeps the job from ending. */
export const OPERANDS: usize = 256;
const TASK: usize = 192;
const PARTS: usize = 196;

/** Polls before sleeping: enough to span the usual gap between two jobs, since a wake-up costs far more. */
const SPINS: i32 = 50000;
/** Multiply-adds that repay a part of their own, and that repay starting the workers. */
const PART_WORK: f64 = 1e5;
const HIRING_WORK: f64 = 4e6;
/** So do many smaller jobs, once they have added up to this. */
const HIRING_TOTAL: f64 = 4e7;

/** This thread's private memory. */
export let scratch: usize = 0;
/** One on a worker and inside a part, so that jobs never nest. */
let threads: i32 = 1;
let hired: i32 = 0;
let workAlone: f64 = 0;
let patience: f64 = 1;
let maySleep = false;

export type Task = (part: i32, parts: i32) => void;

/**
 * Makes this thread the caller, and dismisses all earlier workers. Its own start after `wait` times the usual work.
 * Returns their generation.
 */
export function lead(privateMemory: usize, count: i32, canBlock: bool, wait: f64): i32 {
  patience = wait;
  scratch = privateMemory;
  threads = count;
  hired = 0;
  workAlone = 0;
  maySleep = canBlock;
  const generation = ((atomic.load<i32>(TICKET) >> 16) + 1) & 0x7fff;
  atomic.store<i32>(TICKET, generation << 16);
  atomic.notify(TICKET, -1);
  return generation;
}

/** A worker's whole life. */
export function serve(privateMemory: usize, generation: i32): void {
  scratch = privateMemory;
  const idle = generation << 16;
  while (atomic.load<i32>(TICKET) >> 16 === generation) {
    while (runPart(generation)) {}
    if (!changesSoon(TICKET, idle)) atomic.wait<i32>(TICKET, idle, -1);
  }
}

/** For a worker that trapped inside a part: the caller then traps too, where it would have waited forever. */
export function abandon(): void {
  atomic.store<i32>(FAILED, 1);
  finishPart();
}

/**
 * Into how many parts to cut this many multiply-adds. Two per thread even out a late or slow one, and four do it better
 * where the parts stay well above their least size.
 */
export function partsFor(work: f64, limit: i32): i32 {
  if (threads === 1 || work < 2 * PART_WORK) return 1;
  workAlone += work;
  if (hired === 0 && work < patience * HIRING_WORK && workAlone < patience * HIRING_TOTAL) return 1;
  const parts = min(limit, <i32>min<f64>(work / PART_WORK, (limit >= 10 * threads ? 4 : 2) * threads));
  return parts < 2 * threads ? max(1, min(parts, threads)) : parts;
}

/** Where a part begins, when `length` is cut at the given fraction, on a multiple of every tile. */
export function cut(length: i32, fraction: f64): i32 {
  return fraction >= 1 ? length : <i32>(fraction * length) & ~7;
}

/** Runs all parts of a task, last first, and returns when they are done. */
export function share(task: Task, parts: i32): void {
  const team = threads;
  if (hired < min(parts, team) - 1) {
    hired = min(parts, team) - 1;
    hire(hired);
  }
  const generation = atomic.load<i32>(TICKET) >> 16;
  store<u32>(TASK, task.index);
  store<i32>(PARTS, parts);
  atomic.store<i32>(UNFINISHED, parts);
  atomic.store<i32>(TICKET, (generation << 16) | parts);
  atomic.notify(TICKET, parts - 1);
  threads = 1;
  while (runPart(generation)) {}
  threads = team;
  for (let left = atomic.load<i32>(UNFINISHED); left > 0; left = atomic.load<i32>(UNFINISHED)) {
    if (!changesSoon(UNFINISHED, left) && maySleep) atomic.wait<i32>(UNFINISHED, left, -1);
  }
  if (atomic.xchg<i32>(FAILED, 0)) unreachable();
}

/** False when there is nothing left to claim. */
function runPart(generation: i32): bool {
  const ticket = atomic.load<i32>(TICKET);
  const unclaimed = ticket & 0xffff;
  if (ticket >> 16 !== generation || unclaimed === 0) return false;
  if (atomic.cmpxchg<i32>(TICKET, ticket, ticket - 1) === ticket) {
    call_indirect<void>(load<u32>(TASK), unclaimed - 1, load<i32>(PARTS));
    finishPart();
  }
  return true;
}

function finishPart(): void {
  if (atomic.sub<i32>(UNFINISHED, 1) === 1) atomic.notify(UNFINISHED, 1);
}

function changesSoon(address: usize, value: i32): bool {
  for (let spin = 0; spin < SPINS; spin++) if (atomic.load<i32>(address) !== value) return true;
  return false;
}
