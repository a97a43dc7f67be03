import { leastTau, type Schedule, type UpdateOptions, updateMethod } from './large-update.js';
import type { Method } from './path.js';

/** Algorithms 1 and 5 with θ of order 1/√n and a constant τ, which gives the bound O(√n log(n/ε)). */
export function smallUpdate(options: UpdateOptions): Method {
  const { kernel, theta, tau = Math.max(1, leastTau(kernel)) } = options;
  const schedule: Schedule = (n) => ({ theta: theta ?? 1 / (2 * Math.sqrt(n)), tau });
  // About 15 √n iterations are usual.
  return updateMethod(options, schedule, 20_000);
}
