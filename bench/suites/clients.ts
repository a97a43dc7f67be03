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

/** Runs a client with our `csdp` first on its PATH. That one notes each exit code, which shows that it was called. */
async function runClient({ command, args, script }: (typeof CLIENTS)[number]): Promise<string> {
  const cwd = scratch();
  const calls = join(cwd, 'calls');
  const standIn = `#!/bin/sh\n"${process.execPath}" "${CSDP}" "$@"\ncode=$?\necho $code >> "${calls}"\nexit $code\n`;
  writeFileSync(join(cwd, 'csdp'), standIn, { mode: 0o755 });
  writeFileSync(join(cwd, args[args.length - 1]), script);
  writeFileSync(calls, '');
  await output(command, args, { cwd, env: { PATH: cwd + delimiter + process.env.PATH, HOME: cwd } });
  const codes = readFileSync(calls, 'utf8').split('\n').filter(Boolean);
  assert.ok(codes.length > 1, 'the client hardly called selfreg-csdp');
  assert.ok(
    codes.every((code) => Number(code) < 200),
    `selfreg-csdp refused a file: exit codes ${codes.join(' ')}`,
  );
  return `${codes.length} calls, with exit codes ${codes.join(' ')}`;
}

export async function run(): Promise<void> {
  const present = CLIENTS.filter(({ command }) => !spawnSync(command, ['--version']).error);
  for (const { name } of CLIENTS.filter((client) => !present.includes(client))) console.log(`Not installed: ${name}\n`);
  if (!present.length) throw new Error('on Debian: apt-get install --no-install-recommends macaulay2 coq');
  await runChecks(present.map((client): Check => [client.name, () => runClient(client)]));
}
