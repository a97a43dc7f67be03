// The text comes from the examples or the keyboard, and runs only when asked to. Nothing reads it from the address.
import type { Failure } from '../worker/main.js';
import type { ModelProgress } from '../worker/model.js';
import type { Figures, Summary } from '../worker/solve.js';
import { isRunning, perform } from './activity.js';
import { describeCertificate, showConflict } from './certificate.js';
import { ConvergenceChart } from './convergence.js';
import { button, byId, reveal, select, setBadge, setFigures, setOptions, setText, show } from './dom.js';
import { Editor } from './editor.js';
import * as format from './format.js';
import { MODEL_EXAMPLES } from './model-examples.js';
import { Program } from './program.js';

const form = byId<HTMLFormElement>('model-form');
const example = select('model-example');
const chart = new ConvergenceChart('model-chart');
const editor = new Editor('model-text', 'model-lines', keepDraft);

/** Each example keeps its edits while another is shown. */
const drafts = { ...MODEL_EXAMPLES };
let history: Figures[] = [];
let summaries: Summary[] = [];
let frame = 0;

function keepDraft(): void {
  drafts[example.value] = editor.text;
  button('model-reset').disabled = editor.text === MODEL_EXAMPLES[example.value];
}

function open(text: string): void {
  editor.text = text;
  keepDraft();
}

function clearResult(): void {
  [history, summaries] = [[], []];
  for (const part of ['about', 'status', 'error', 'note', 'conflict', 'output', 'progress'])
    show(`model-${part}`, false);
  for (const id of ['model-figures', 'model-output']) byId(id).replaceChildren();
}

function showSummary(summary: Summary): void {
  const { objective, iterations, seconds, backend, advice } = summary;
  const which = summaries.length > 1 ? `The last of ${summaries.length} solves, on` : 'On';
  setText('model-about', `${which} the ${backend === 'webgpu' ? 'GPU' : 'CPU'} (${backend})`);
  setFigures('model-figures', [
    ['Objective', format.objective(objective)],
    ['Iterations', format.count(iterations)],
    ['Time', format.seconds(seconds)],
  ]);
  showConflict('model-conflict', summary);
  setText('model-note', [describeCertificate(summary), advice].filter(Boolean).join(' '));
}

function showProgress(progress: ModelProgress): void {
  if ('printed' in progress) {
    byId('model-output').append(`${progress.printed}\n`);
    show('model-output');
  } else if ('solving' in progress) history = [];
  else if ('summary' in progress) {
    summaries.push(progress.summary);
    showSummary(progress.summary);
  } else {
    history.push(progress.figures);
    if (frame !== 0) return;
    frame = requestAnimationFrame(() => {
      frame = 0;
      show('model-progress', history.length > 0);
      chart.follow(history);
    });
  }
}

async function run(): Promise<void> {
  if (isRunning()) return;
  const { text } = editor;
  const program = new Program(text);
  await perform(program.client, { status: 'model-status', error: 'model-error' }, async () => {
    clearResult();
    editor.redraw();
    show('model-empty', false);
    setBadge('model-status', 'Running…', 'busy');
    try {
      await program.run(showProgress);
    } catch (error) {
      const { line, message } = error as Failure;
      const marked = line !== undefined && editor.text === text;
      if (marked) editor.mark(line, message);
      // Text that goes on to read the values of an infeasible model stops there, and the status is the news.
      if (!marked || !summaries.at(-1)?.status.endsWith('infeasible')) throw error;
    }
    const last = summaries.at(-1);
    if (last) setBadge('model-status', ...format.STATUSES[last.status]);
    else setBadge('model-status', 'Finished');
    if (byId('model-result').offsetTop > form.offsetTop) reveal('model-result');
  });
}

setOptions(
  'model-example',
  Object.keys(MODEL_EXAMPLES).map((title) => [title, title]),
);
example.onchange = () => {
  open(drafts[example.value]);
  if (isRunning()) return;
  clearResult();
  show('model-empty');
};
button('model-reset').onclick = () => open(MODEL_EXAMPLES[example.value]);
form.onkeydown = (event) => {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  run();
};
form.onsubmit = (event) => {
  event.preventDefault();
  run();
};
addEventListener('beforeunload', (event) => {
  if (Object.keys(drafts).some((title) => drafts[title] !== MODEL_EXAMPLES[title])) event.preventDefault();
});
open(drafts[example.value]);
