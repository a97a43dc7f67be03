import type { Point } from '../restate/standard-form.js';

/** An interior point from which a solve can go on, on any back end. */
export interface Checkpoint {
  /** Digests of the problem as stated, and as presolved. `point` belongs to the latter. */
  problem: string;
  presolved: string;
  iterations: number;
  point: Point;
}
