/** The memory that a solve takes at its peak, and the refusal of one that cannot fit. */
import { availableMemory } from '#platform/memory';
import { partLength } from '../algebra/cluster/layout.js';
import { sourceOf } from '../algebra/run-rows.js';
import { entryCount } from '../algebra/sparse.js';
import type { Backend } from '../backends/backend.js';
import { gramLength } from '../backends/cpu/cpu-gram.js';
import type { Host } from '../backends/mpi/cluster.js';
import { LimitError } from '../errors.js';
import type { SparsePlan } from '../newton/sparse/index.js';
import { formatBytes } from '../problem/limits.js';
import { vectorLength } from '../restate/coordinates.js';
import type { StandardForm } from '../restate/standard-form.js';
import type { Scaling } from './iteration.js';

export interface Holding {
  /** Where it has `hosts`, the Schur complement is spread over their ranks. */
  readonly backend: Pick<Backend, 'onHost'> & { readonly hosts?: readonly Host[] };
  readonly scaling: Scaling;
  readonly sparse?: SparsePlan;
}

/** These are fitted to the peaks of whole processes: `npm run bench -- memory`. */
const PROCESS = 80e6;
const PER_SQUARE_ENTRY = { hkm: 150, nt: 200 };
const PER_COORDINATE = 224;
const PER_NONZERO = { sparse: 40, dense: 20 };

/** What a GPU holds: the columns in a panel of the Schur complement, and the vectors of the cones' size. */
const PANEL = 960;
const DEVICE_VECTORS = 24;

const squaresOf = ({ cones }: StandardForm): number => cones.semidefinite.reduce((sum, n) => sum + n ** 2, 0);
const dataBytes = ({ A }: StandardForm): number => entryCount(A) * PER_NONZERO[sourceOf(A) ? 'dense' : 'sparse'];
const borderLength = ({ A, cones: { free } }: StandardForm): number => 3 * A.rows * free + 2 * free ** 2;
const ranksOf = (hosts: readonly Host[]): number => hosts.reduce((sum, { ranks }) => sum + ranks, 0);

/** All that the solver's own process holds, but a dense Schur complement. */
function soleBytes(form: StandardForm, { scaling, sparse }: Holding): number {
  const cones = PER_SQUARE_ENTRY[scaling] * squaresOf(form) + PER_COORDINATE * vectorLength(form.cones);
  return PROCESS + dataBytes(form) + cones + (sparse?.bytes ?? 8 * borderLength(form));
}

/** One process's share of a Schur complement in f64, to which most solves climb in the end. */
const schurBytes = (order: number, ranks?: number): number =>
  8 * (ranks ? partLength(order, ranks) : gramLength(order));

/** The peak on the back end: of the whole process on the CPU, and of rank 0 among several. */
export function peakBytes(form: StandardForm, holding: Holding): number {
  const { backend, sparse } = holding;
  if (!backend.onHost) return deviceBytes(form);
  return soleBytes(form, holding) + (sparse ? 0 : schurBytes(form.A.rows, backend.hosts && ranksOf(backend.hosts)));
}

/** What a GPU needs to begin, with a factor in f32. */
export function deviceBytes(form: StandardForm): number {
  const m = form.A.rows;
  const vectors = DEVICE_VECTORS * (squaresOf(form) + vectorLength(form.cones));
  return 2 * m * (m + 3 * Math.min(m, PANEL)) + 8 * (borderLength(form) + vectors) + dataBytes(form);
}

/** Refuses a solve that the memory of this machine, or of any host of a cluster, cannot hold. */
export function demandMemory(form: StandardForm, holding: Holding, available = availableMemory()): void {
  const { backend, sparse } = holding;
  if (!backend.onHost) return;
  const hosts = backend.hosts ?? [{ name: '', ranks: 1, bytes: available }];
  const sole = soleBytes(form, holding);
  // The other ranks hold the data, and two matrices of each block.
  const served = PROCESS + dataBytes(form) + 16 * squaresOf(form);
  const need = (host: Host, order: number, ranks?: number): number =>
    (host === hosts[0] ? sole - served : 0) + host.ranks * (served + (order > 0 ? schurBytes(order, ranks) : 0));
  const shortOf = (order: number, ranks?: number): Host | undefined =>
    hosts.find((host) => need(host, order, ranks) > host.bytes);

  const m = sparse ? 0 : form.A.rows;
  const ranks = backend.hosts && ranksOf(hosts);
  const short = shortOf(m, ranks);
  if (!short) return;
  const where = backend.hosts ? ` on ${short.name}` : '';
  const finding = `solving this problem needs about ${formatBytes(need(short, m, ranks))} of memory${where}, and there are ${formatBytes(short.bytes)}`;
  const copies = leastWith(MOST_COPIES, (count) => !shortOf(m, count * (ranks ?? 1)));
  const remedy = shortOf(0)
    ? `a problem ${Math.floor((100 * short.bytes) / need(short, 0))}% of its size would fit, and more machines would not help`
    : `about ${roundedDown(leastWith(m, (order) => shortOf(order, ranks) !== undefined) - 1)} of its ${m} constraints would fit` +
      (copies < MOST_COPIES ? `, or all on ${copies * hosts.length} such machines with the mpi back end` : '');
  throw new LimitError(`${finding}: ${remedy} (see docs/cluster.md)`);
}

const MOST_COPIES = 2 ** 16;

/** The least number from 1 to `most` from which a condition holds, by bisection. */
function leastWith(most: number, holds: (count: number) => boolean): number {
  let [low, high] = [0, most];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** To two digits. */
function roundedDown(count: number): number {
  const unit = 10 ** Math.max(0, `${count}`.length - 2);
  return unit * Math.floor(count / unit);
}

export const estimateBytes = (form: StandardForm, sparse?: SparsePlan): number =>
  peakBytes(form, { backend: { onHost: true }, scaling: 'hkm', sparse });

export function demandHostMemory(bytes: number): void {
  if (bytes > availableMemory())
    throw new LimitError(`solving this problem needs about ${formatBytes(bytes)} of memory`);
}
