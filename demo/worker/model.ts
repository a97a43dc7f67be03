// Runs the text of the model view. page/program.ts has put it in this worker's first script, as `program`.
import * as selfreg from 'selfreg';
import { type Figures, type Summary, summarize } from './solve.js';

declare const program: (library: typeof selfreg) => Promise<void>;

export type ModelProgress = { printed: string } | { solving: true } | { figures: Figures } | { summary: Summary };

/** A loop that prints must not flood the page. */
const MAX_PRINTS = 500;
const MAX_LENGTH = 20_000;
const MAX_DEPTH = 4;

function show(value: unknown, depth = 0): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (depth === MAX_DEPTH) return '…';
  if (Array.isArray(value) || ArrayBuffer.isView(value))
    return `[${Array.from(value as unknown[], (entry) => show(entry, depth + 1)).join(', ')}]`;
  if (value.toString && value.toString !== Object.prototype.toString) return value.toString();
  const fields = Object.entries(value).map(([key, entry]) => `${key}: ${show(entry, depth + 1)}`);
  return `{ ${fields.join(', ')} }`;
}

function capturePrinting(print: (text: string) => void): void {
  let count = 0;
  const log = (...values: unknown[]): void => {
    if (++count <= MAX_PRINTS) {
      const text = values.map((value) => show(value)).join(' ');
      print(text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text);
    } else if (count === MAX_PRINTS + 1) print(`Only the first ${MAX_PRINTS} lines are shown.`);
  };
  Object.assign(console, { log, info: log, warn: log, error: log });
}

/** The innermost line of the program in an error's stack. */
function lineOf(error: unknown): number | undefined {
  const [, place] = String((error as Error | undefined)?.stack).split(`${location.href}:`);
  return Number.parseInt(place, 10) || undefined;
}

function atItsLine(error: unknown, line?: number): Error {
  const { name, message } = error instanceof Error ? error : new Error(show(error));
  const ofTheText = name !== 'LimitError' && name !== 'BackendError';
  return Object.assign(new selfreg.InputError(message, line), { name: ofTheText ? 'ModelError' : name });
}

export async function runModel(_: undefined, report: (progress: ModelProgress) => void): Promise<void> {
  const solves: Promise<unknown>[] = [];
  /** The stack of an error from within a solve need not reach back to the call. */
  const callers = new Map<unknown, Error>();

  class Model extends selfreg.Model {
    override solve(options: selfreg.SolveOptions = {}, solver?: selfreg.Solver): Promise<selfreg.Result> {
      const caller = new Error();
      const onIteration = (iteration: selfreg.Iteration): void => {
        const { solution: _, ...figures } = iteration;
        report({ figures });
        options.onIteration?.(iteration);
      };
      report({ solving: true });
      const solving = super.solve({ ...options, onIteration }, solver);
      solves.push(
        solving.then(
          (result) => report({ summary: summarize(result) }),
          (error) => callers.set(error, caller),
        ),
      );
      return solving;
    }
  }

  Error.stackTraceLimit = 100;
  capturePrinting((printed) => report({ printed }));
  try {
    await program({ ...selfreg, Model });
    // The text may have left out an await.
    await Promise.all(solves);
  } catch (error) {
    throw atItsLine(error, lineOf(callers.get(error) ?? error));
  }
}
