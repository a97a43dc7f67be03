import type { Summary } from '../worker/solve.js';
import * as format from './format.js';

const MEANINGS: Partial<Record<Summary['status'], string>> = {
  primal_infeasible: 'No point satisfies the constraints.',
  dual_infeasible: 'The dual has no feasible point: the problem is unbounded, unless it is infeasible too.',
};

/** Undefined unless the status is infeasible. */
export function describeCertificate({ status, certificateError }: Summary): string | undefined {
  const meaning = MEANINGS[status];
  return meaning && `${meaning} The solution is a certificate of that, with error ${format.error(certificateError)}.`;
}
