import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { CSDP, scratch } from '../../test/support/command.js';
import { type Check, output, runChecks } from '../checks.js';

export const description = 'Macaulay2 and Coq with selfreg-csdp in place of csdp (Debian: macaulay2, coq)';

const MACAULAY2 = `
needsPackage "SemidefiniteProgramming";
verdicts = checkOptimize "CSDP";
assert(#verdicts > 0 and all(verdicts, identity));
needsPackage "SumsOfSquares";
R = QQ[x, y];
f = 2*x^4 + 2*x^3*y - x^2*y^2 + 5*y^4;
assert(value sosPoly solveSOS(f, Solver => "CSDP") == f);
`;

const COQ = `
Require Import ZArith Reals Psatz.
Goal forall x : Z, (- x ^ 2 >= 0 -> x - 1 >= 0 -> False)%Z.
Proof. intros. psatz Z 2. Qed.
Goal forall x y : R, (0 <= x * x - x * y + y * y)%R.
Proof. intros. psatz R 2. Qed.
Goal forall x y : R, (0 <= x -> 0 <= y -> x + y = 2 -> x * y <= 1)%R.
Proof. intros. psatz R 4. Qed.
`;

const CLIENTS = [
  { name: "Macaulay2's SemidefiniteProgramming", command: 'M2', args: ['--script', 'check.m2'], script: MACAULAY2 },
  { name: "Coq's psatz", command: 'coqc', args: ['check.v'], script: COQ },
];

/** Our `csdp`. It notes each exit code beside the one that the real csdp, further down the PATH, has for that file. */
const standIn = (calls: string): string => `#!/bin/sh
PATH="${process.env.PATH}" csdp "$1" >/dev/null
real=$?
"${process.execPath}" "${CSDP}" "$@"
ours=$?
echo $ours $real >> "${calls}"
exit $ours
`;

const FILE_ERROR = 200;

async function runClient({ command, args, script }: (typeof CLIENTS)[number]): Promise<string> {
  const cwd = scratch();
  const log = join(cwd, 'calls');
  writeFileSync(join(cwd, 'csdp'), standIn(log), { mode: 0o755 });
  writeFileSync(join(cwd, args[args.length - 1]), script);
  writeFileSync(log, '');
  await output(command, args, { cwd, env: { PATH: cwd + delimiter + process.env.PATH, HOME: cwd } });
  const calls = readFileSync(log, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' ').map(Number));
  assert.ok(calls.length > 1, 'the client hardly called selfreg-csdp');
  assert.ok(
    calls.every(([ours, real]) => ours < FILE_ERROR || real >= FILE_ERROR),
    'we refused a file that csdp reads',
  );
  return `${calls.length} calls, ${calls.filter(([ours, real]) => ours === real).length} with the exit code of csdp`;
}

export async function run(): Promise<void> {
  const present = CLIENTS.filter(({ command }) => !spawnSync(command, ['--version']).error);
  for (const { name } of CLIENTS.filter((client) => !present.includes(client))) console.log(`Not installed: ${name}\n`);
  if (!present.length) throw new Error('on Debian: apt-get install --no-install-recommends coinor-csdp macaulay2 coq');
  await runChecks(present.map((client): Check => [client.name, () => runClient(client)]));
}
