// The user's text becomes the first script of a worker of its own. That needs no eval, and a worker from a blob
// inherits the page's content security policy, so the text can reach no other site.
import type { Failure } from '../worker/main.js';
import type { ModelProgress } from '../worker/model.js';
import { WorkerClient } from './worker-client.js';

const IMPORT = /^([ \t]*)import\s*(?:\*\s*as\s+([\w$]+)|(\{[^}]*\}))\s*from\s*(['"])selfreg\4/gm;

/** Each line keeps its number. */
function withoutImports(text: string): string {
  return text.replace(IMPORT, (all, indent, whole, names = '') => {
    const breaks = '\n'.repeat(all.split('\n').length - names.split('\n').length);
    return `${indent}const ${whole ?? names.replace(/\bas\b/g, ':')} = ${breaks}$library`;
  });
}

/** A classic script, because a module's syntax error comes without a line. */
function scriptOf(text: string): string {
  const jobs = JSON.stringify(new URL('worker.js', location.href).href);
  const start = `import(${jobs}).then(() => dispatchEvent(new MessageEvent('message', { data })), reportError)`;
  const prelude = `'use strict'; onmessage = ({ data }) => { onmessage = null; ${start}; };`;
  return `${prelude} self.program = async ($library) => { ${withoutImports(text)}\n};`;
}

/** What the worker did not catch: a syntax error, or an error in a timer. */
function asMistake({ message, line = 0 }: Failure, text: string): Failure {
  const last = text.trimEnd().split('\n').length;
  const cause = message.replace(/^Uncaught (\w*Error: )?/, '');
  const name = 'ModelError';
  if (line > last) return { name, line: last, message: 'the text ends early: a bracket or a quote is not closed' };
  if (!/^\s*import\b(?!\()/.test(withoutImports(text).split('\n')[line - 1])) return { name, line, message: cause };
  return { name, line, message: "only selfreg can be imported here, as in import { Model } from 'selfreg'" };
}

export class Program {
  readonly client: WorkerClient;
  private readonly url: string;

  constructor(private readonly text: string) {
    this.url = URL.createObjectURL(new Blob([scriptOf(text)], { type: 'text/javascript' }));
    this.client = new WorkerClient(this.url, 'classic');
  }

  async run(onProgress: (progress: ModelProgress) => void): Promise<void> {
    try {
      await this.client.run('runModel', undefined, onProgress);
    } catch (error) {
      const failure = error as Failure;
      throw failure.name === 'Error' && failure.line ? asMistake(failure, this.text) : failure;
    } finally {
      this.client.stop();
      URL.revokeObjectURL(this.url);
    }
  }
}
