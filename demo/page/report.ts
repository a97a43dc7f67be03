// What the comparison has measured so far, and what follows from it.
import type { Race } from '../worker/race.js';
import type { Settings } from '../worker/solve.js';
import type { Family } from '../worker/source.js';

type Method = Omit<Settings, 'backend'>;

export type SweepPoint = Race & { size: number };

export interface Measurements {
  comparison?: Race & { problem: string; seed?: number; settings: Method };
  sweep?: { family: Family; seed: number; settings: Method; points: SweepPoint[]; crossover: number | null };
}

/** CPU time over GPU time. Only two solves that reached the same definite answer can be compared. */
export function speedup({ runs: { wasm, webgpu } }: Pick<Race, 'runs'>): number | undefined {
  if (!wasm || wasm.status !== webgpu?.status) return undefined;
  return wasm.status === 'optimal' || wasm.status.endsWith('infeasible') ? wasm.seconds / webgpu.seconds : undefined;
}

/** The size from which the GPU won every race. */
export function crossover(points: SweepPoint[]): number | null {
  const lastLoss = points.findLastIndex((point) => (speedup(point) ?? 0) <= 1);
  return points[lastLoss + 1]?.size ?? null;
}
