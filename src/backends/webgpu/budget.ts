/**
 * Drivers reset a device that stays busy too long: Windows after two seconds in one submission. So every dispatch
 * states its work, in f32 multiply-adds, and the queue keeps both dispatches and submissions within a budget.
 */
import { GRID_WIDTH, LANES } from './kernel.js';
import { F64, type Width } from './view.js';

/** A multiply-add in soft float. */
export const SOFT = 128;

/** A multiply-add on entries of this width. */
export const multiplyAdd = (width: Width): number => (width === F64 ? SOFT : 1);

/** A fifth and two fifths of a second, on a weak integrated GPU that makes 10¹¹ multiply-adds in one. */
export const DISPATCH_WORK = 2 ** 34;
export const SUBMISSION_WORK = 2 ** 35;

/** The work of a kernel without loops, whose invocations each make a few operations in soft float. */
export const entrywiseWork = (groups: number): number => groups * LANES * 4 * SOFT;

export interface Slice {
  readonly firstGroup: number;
  readonly groups: number;
  readonly work: number;
}

/** Cuts workgroups that share `work` evenly into dispatches. All but the last fill their grids, so none runs twice. */
export function slices(groups: number, work: number): Slice[] {
  if (work <= DISPATCH_WORK) return [{ firstGroup: 0, groups, work }];
  const most = Math.max(1, Math.floor((groups * DISPATCH_WORK) / work));
  const step = most > GRID_WIDTH ? most - (most % GRID_WIDTH) : most;
  return Array.from({ length: Math.ceil(groups / step) }, (_, k) => {
    const count = Math.min(step, groups - k * step);
    return { firstGroup: k * step, groups: count, work: (work * count) / groups };
  });
}
