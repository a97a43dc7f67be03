import { SINGLE } from '../backend.js';
import { SOFT } from './budget.js';
import type { ShaderName } from './kernel.js';
import { F64, type Width } from './view.js';

/** How a kernel that reads doubles sums them, and adds the sum to its output. */
export interface Accumulation {
  readonly file: ShaderName;
  /** The type of the output's entries, and the functions that convert them. */
  readonly names: Record<'Out' | 'encode' | 'decodeOut', string>;
  /** The work of a multiply-add. */
  readonly cost: number;
}

export function accumulation(bits: number, out: Width): Accumulation {
  const names =
    out === F64
      ? { Out: 'Stored', encode: 'store', decodeOut: 'load' }
      : { Out: 'f32', encode: 'narrow', decodeOut: 'widen' };
  return bits <= SINGLE ? { file: 'short-float', names, cost: SOFT / 4 } : { file: 'soft-float', names, cost: SOFT };
}
