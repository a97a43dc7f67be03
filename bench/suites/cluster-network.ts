import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Finished, type Launch, launch, scratch } from '../../test/support/command.js';
import { isRunning, mca, mpiSolve, onceIterating } from '../../test/support/mpi.js';
import { runChecks } from '../checks.js';
import { measure, problemFile, thetaWith } from '../processes.js';

export const description =
  'Three ranks in three network namespaces: a solve over TCP, a killed rank, and resuming (as root)';

/** Addresses set aside for documentation. The namespaces are joined to each other alone. */
const SUBNET = '192.0.2';
const HOSTS = [1, 2, 3];
const LONGEST_ENDING = 10;

const namespace = (host: number | string): string => `selfreg-${process.pid}-${host}`;
const ip = (command: string): string => execFileSync('ip', command.split(' '), { encoding: 'utf8' });
const processesOn = (host: number): number[] =>
  ip(`netns pids ${namespace(host)}`)
    .split('\n')
    .filter(Boolean)
    .map(Number);

/** Stands in for ssh: runs a command in the namespace of an address, under a host name of its own. */
const REMOTE_SHELL = `#!/bin/sh
host=\${1##*.}; shift
exec ip netns exec ${namespace('$host')} unshare --uts sh -c "hostname node$host; $*"
`;

function connect(): void {
  const hub = `-n ${namespace(1)}`;
  for (const host of HOSTS) {
    const here = `-n ${namespace(host)}`;
    ip(`netns add ${namespace(host)}`);
    if (host === 1) ip(`${hub} link add net type bridge`);
    else {
      ip(`${hub} link add port${host} type veth peer name net netns ${namespace(host)}`);
      ip(`${hub} link set port${host} master net up`);
    }
    ip(`${here} address add ${SUBNET}.${host}/24 dev net`);
    for (const link of ['lo', 'net']) ip(`${here} link set ${link} up`);
  }
}

function disconnect(): void {
  for (const host of HOSTS.filter((host) => ip('netns list').includes(namespace(host)))) {
    for (const pid of processesOn(host)) process.kill(pid, 'SIGKILL');
    ip(`netns delete ${namespace(host)}`);
  }
}

const bytesReceived = (host: number): number =>
  JSON.parse(ip(`-n ${namespace(host)} -json -stats link show net`))[0].stats64.rx.bytes;

function solveOverTcp(ranks: number, args: string[], options: Launch & { cwd: string }): Promise<Finished> {
  const shell = join(options.cwd, 'remote-shell');
  writeFileSync(shell, REMOTE_SHELL, { mode: 0o755 });
  writeFileSync(join(options.cwd, 'hosts'), HOSTS.map((host) => `${SUBNET}.${host} slots=1\n`).join(''));
  const mpirun = [
    ...['mpirun', '--allow-run-as-root', '--hostfile', 'hosts', '--bind-to', 'none', '-np', `${ranks}`],
    ...mca({ plm_rsh_agent: shell, plm_rsh_no_tree_spawn: '1', pml: 'ob1', btl: 'self,tcp' }),
    ...mca({ btl_tcp_if_include: 'net', oob_tcp_if_include: 'net' }),
  ];
  const solve = mpiSolve([...args, '--threads', '1', '--json']);
  return launch('ip', ['netns', 'exec', namespace(1), ...mpirun, ...solve], options);
}

export async function run(): Promise<void> {
  const [file, cwd] = [await problemFile(thetaWith(2000)), scratch()];
  const { objective } = (await measure([file, '--backend', 'native'])).result;

  const demandOptimum = ({ stdout, stderr }: Finished, hosts: number): string => {
    const result = JSON.parse(stdout || '{}');
    const error = Math.abs(result.objective - objective) / (1 + Math.abs(objective));
    if (result.status !== 'optimal' || !(error <= 1e-7) || !result.adapter.includes(`on ${hosts} hosts`))
      throw new Error(stdout + stderr);
    return `within ${error.toExponential(0)} of native's optimum`;
  };

  const solveWhole = async (): Promise<string> => {
    const seen = demandOptimum(await solveOverTcp(3, [file], { cwd }), 3);
    return `${seen}; the third host received ${Math.round(bytesReceived(3) / 1e6)} MB`;
  };

  const killOne = async (): Promise<string> => {
    let [killedAt, everyone]: [number, number[]] = [Number.NaN, []];
    const started = onceIterating(() => {
      everyone = HOSTS.flatMap(processesOn);
      const isRank = (pid: number): boolean => readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('\0solve\0');
      process.kill(processesOn(2).find(isRank) as number, 'SIGKILL');
      killedAt = performance.now();
    });
    const { code, stderr } = await solveOverTcp(3, [file, '--checkpoint', 'run.ckpt'], { cwd, started });
    const elapsed = (): number => (performance.now() - killedAt) / 1000;
    while (everyone.some(isRunning) && elapsed() < LONGEST_ENDING) await new Promise((wake) => setTimeout(wake, 50));
    if (code === 0 || !(elapsed() < LONGEST_ENDING)) throw new Error(`${code} after ${elapsed()} s:\n${stderr}`);
    return `all ${everyone.length} processes were gone after ${elapsed().toFixed(1)} s`;
  };

  const resume = async (): Promise<string> => {
    const resumed = await solveOverTcp(2, [file, '--resume', 'run.ckpt'], { cwd });
    const first = Number(/^ +(\d+) .*s$/m.exec(resumed.stderr)?.[1]);
    if (!(first > 1)) throw new Error(`it did not go on from the checkpoint:\n${resumed.stderr}`);
    return `from iteration ${first}, ${demandOptimum(resumed, 2)}`;
  };

  try {
    connect();
    await runChecks([
      ['Three ranks solve over TCP', solveWhole],
      ['One is killed, and the rest end', killOne],
      ['The checkpoint resumes on two', resume],
    ]);
  } finally {
    disconnect();
  }
}
