import { type Outcome, solveSet, tally, total, USAGE } from '../public-sets.js';
import { printTable } from '../table.js';

export const description = `Statuses, errors and iterations on SDPLIB, beside CSDP's ${USAGE}`;

export async function run(args: string[]): Promise<void> {
  const outcomes = await solveSet(
    'sdplib',
    args,
    ({ csdpError, status }) => csdpError !== undefined || status !== 'optimal',
  );
  printTable(
    ['Problem', 'Status', 'Error', 'CSDP error', 'Iterations', 'CSDP iterations'],
    outcomes.map(({ reference, result, error, verdict }) => [
      reference.name,
      verdict === 'wrong' ? `${result.status} (WRONG)` : result.status,
      error.toExponential(1),
      reference.csdpError?.toExponential(1) ?? '',
      result.extendedIterations ? `${result.iterations} (${result.extendedIterations} extended)` : result.iterations,
      reference.csdpIterations ?? '',
    ]),
  );
  const compared = outcomes.filter(({ reference }) => reference.csdpError !== undefined);
  const noWorse = ({ error, reference }: Outcome): boolean => error <= (reference.csdpError ?? 0);
  const hinf = compared.filter(({ reference }) => reference.name.startsWith('hinf'));
  const both = compared.filter(({ verdict, reference }) => verdict === 'right' && (reference.csdpError ?? 1) <= 1e-7);
  console.log(`With a CSDP figure: ${tally(compared)}`);
  console.log(`On ${hinf.filter(noWorse).length} of ${hinf.length} hinf problems the error is no greater than CSDP's.`);
  const ours = total(both.map(({ result }) => result.iterations));
  const theirs = total(both.map(({ reference }) => reference.csdpIterations ?? 0));
  console.log(`On the ${both.length} problems that both solve to 1e-7: ${ours} iterations, and ${theirs} for CSDP.`);
}
