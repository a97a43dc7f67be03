import type { Command } from 'commander';
import type { Graph } from '../formats/graph.js';
import type { SolveOptions } from '../solver/options.js';
import { readInput } from './files.js';
import * as flag from './flags.js';
import { interruptSignal } from './interrupt.js';
import { progress } from './progress.js';
import { plural } from './terminal.js';

export type GraphFlags = flag.SolverFlags & flag.OutputFlags;

/** The argument and flags that the commands on graphs share. */
export function addGraphFlags(command: Command): Command {
  command.argument('<graph>', 'a Gset or DIMACS edge list; may be gzipped, or - for standard input');
  return flag.addSolverFlags(flag.addOutputFlags(command).addOption(flag.backendFlag()));
}

export async function prepareGraph(file: string, flags: GraphFlags): Promise<{ graph: Graph; options: SolveOptions }> {
  const settings = flag.solverOptions(flags);
  const { parseGraph } = await import('../formats/graph.js');
  const graph = await readInput(file, (bytes) => parseGraph(bytes));
  const callbacks = progress(flags);
  const vertices = `${graph.vertices} ${graph.vertices === 1 ? 'vertex' : 'vertices'}`;
  callbacks.onMessage?.(`Graph: ${vertices}, ${plural(graph.edges.length, 'edge')}`);
  return { graph, options: { ...settings, ...callbacks, signal: interruptSignal() } };
}
