import { type ChildProcess, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { CLI, type Launch, launch } from './command.js';

export const hasMpi =
  spawnSync('mpirun', ['--version']).stdout?.includes('Open MPI') === true &&
  spawnSync('/sbin/ldconfig', ['-p']).stdout?.includes('libscalapack-openmpi') === true;

export const mca = (settings: Record<string, string>): string[] =>
  Object.entries(settings).flatMap((setting) => ['--mca', ...setting]);

/** For any number of ranks on this machine, which talk through shared memory and the loopback interface alone. */
export const mpirunFlags = (ranks: number): string[] => [
  ...['--allow-run-as-root', '--oversubscribe', '--bind-to', 'none', '-np', `${ranks}`],
  ...mca({ pml: 'ob1', btl: 'self,vader', oob_tcp_if_include: 'lo' }),
];

export const mpirun = (ranks: number, command: string[], options?: Launch) =>
  launch('mpirun', [...mpirunFlags(ranks), ...command], options);

export const mpiSolve = (args: string[]): string[] => [process.execPath, CLI, 'solve', ...args, '--backend', 'mpi'];

/** Acts once, when the log has shown two iterations, and so the first checkpoint is written. */
export const onceIterating =
  (act: (pid: number) => void) =>
  (child: ChildProcess): void => {
    let log = '';
    const listen = (text: string): void => {
      log += text;
      if ((log.match(/^ +\d+ .*s$/gm)?.length ?? 0) < 2) return;
      child.stderr?.off('data', listen);
      act(child.pid as number);
    };
    child.stderr?.on('data', listen);
  };

/** Empty once the process is gone. */
function processFile(pid: number | string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

export const isRunning = (pid: number): boolean => /^State:\s+[^Z\s]/m.test(processFile(pid, 'status'));

/** The process of a rank that is a child of `mpirun`. */
export function pidOfRank(mpirunPid: number, rank: number): number {
  const found = readdirSync('/proc').find(
    (pid) =>
      processFile(pid, 'status').includes(`\nPPid:\t${mpirunPid}\n`) &&
      processFile(pid, 'environ').split('\0').includes(`OMPI_COMM_WORLD_RANK=${rank}`),
  );
  if (!found) throw new Error(`there is no rank ${rank}`);
  return Number(found);
}
