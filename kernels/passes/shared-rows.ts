// The products of sparse-rows.ts on every thread. A wide panel is cut into columns, so that a thread finds its own
// in its cache from one pass to the next, and a narrow one into rows.

import { List } from '../simd';
import { cut, OPERANDS, partsFor, share } from '../team';
import { multiplyAlone, substituteAlone } from './sparse-rows';

/** The columns that stay in registers together. */
const STRIP: i32 = 16;
/** An entry of the sparse matrix costs at least this many multiply-adds, however narrow the panel. */
const LEAST_WIDTH: i32 = 4;

@unmanaged
class Job {
  count: i32;
  starts: List<i32>;
  indices: List<i32>;
  values: List<f64>;
  width: i32;
  backward: bool;
  alpha: f64;
  beta: f64;
  b: usize;
  ldb: i32;
  c: usize;
  ldc: i32;
}

// biome-ignore format: a BLAS signature reads best on one line
export function multiplyRows(
  count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>,
  width: i32, alpha: f64, b: usize, ldb: i32, beta: f64, c: usize, ldc: i32,
): void {
  const isWide = width >= 2 * STRIP;
  const parts = partsFor(work(count, starts, width), isWide ? width / STRIP : count / 8);
  if (parts <= 1) {
    multiplyAlone(count, starts, indices, values, width, alpha, b, ldb, beta, c, ldc);
    return;
  }
  const job = post(count, starts, indices, values, width, c, ldc);
  job.alpha = alpha;
  job.beta = beta;
  job.b = b;
  job.ldb = ldb;
  if (isWide) share(multiplyColumns, parts);
  else share(multiplySomeRows, parts);
}

// biome-ignore format: as above
export function substitute(
  count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>, backward: bool, width: i32, x: usize,
): void {
  const parts = partsFor(work(count, starts, width), width / STRIP);
  if (parts <= 1) {
    substituteAlone(count, starts, indices, values, backward, width, x, width);
    return;
  }
  post(count, starts, indices, values, width, x, width).backward = backward;
  share(substituteColumns, parts);
}

function work(count: i32, starts: List<i32>, width: i32): f64 {
  return (<f64>(starts[count] - starts[0]) + 2 * <f64>count) * max(width, LEAST_WIDTH);
}

// biome-ignore format: as above
function post(count: i32, starts: List<i32>, indices: List<i32>, values: List<f64>, width: i32, c: usize, ldc: i32): Job {
  const job = changetype<Job>(OPERANDS);
  job.count = count;
  job.starts = starts;
  job.indices = indices;
  job.values = values;
  job.width = width;
  job.c = c;
  job.ldc = ldc;
  return job;
}

function firstColumn(width: i32, part: i32, parts: i32): i32 {
  return part === parts ? width : STRIP * (((width / STRIP) * part) / parts);
}

function multiplyColumns(part: i32, parts: i32): void {
  const job = changetype<Job>(OPERANDS);
  const first = firstColumn(job.width, part, parts);
  multiplyPart(job, 0, job.count, first, firstColumn(job.width, part + 1, parts));
}

function multiplySomeRows(part: i32, parts: i32): void {
  const job = changetype<Job>(OPERANDS);
  multiplyPart(job, cut(job.count, <f64>part / parts), cut(job.count, <f64>(part + 1) / parts), 0, job.width);
}

function multiplyPart(job: Job, top: i32, bottom: i32, left: i32, right: i32): void {
  // biome-ignore format: as above
  multiplyAlone(
    bottom - top, job.starts.from(top), job.indices, job.values, right - left,
    job.alpha, job.b + 8 * left, job.ldb, job.beta, job.c + 8 * (top * job.ldc + left), job.ldc,
  );
}

function substituteColumns(part: i32, parts: i32): void {
  const job = changetype<Job>(OPERANDS);
  const first = firstColumn(job.width, part, parts);
  const width = firstColumn(job.width, part + 1, parts) - first;
  substituteAlone(job.count, job.starts, job.indices, job.values, job.backward, width, job.c + 8 * first, job.ldc);
}
