import type { Experiment } from '../worker/explore.js';
import type { Failure } from '../worker/main.js';
import { showFailure } from './activity.js';
import { Chart } from './chart.js';
import { byId, input, setBadge, setText, show } from './dom.js';
import * as format from './format.js';
import { initPlane, showIterates, start } from './plane.js';
import { WorkerClient } from './worker-client.js';

const kernelChart = new Chart('kernel-chart', {
  description: 'The chosen kernel beside the logarithmic one',
  x: { label: 't = √(xᵢsᵢ / μ), which is 1 on the central path', scale: 'linear' },
  y: { range: [0, 8] },
  series: [
    { label: 'Your kernel', colour: 'orange' },
    { label: 'Logarithmic barrier', colour: 'grey', dashed: true },
  ],
});

const proximityChart = new Chart('method-chart', {
  description: 'The proximity at each iteration',
  x: { label: 'Iteration', scale: 'whole' },
  y: { log: true },
  series: [{ label: 'Proximity Ψ', colour: 'violet' }],
  height: 215,
});

const client = new WorkerClient();
let waiting: Experiment | undefined;
let working = false;

async function run(experiment: Experiment): Promise<void> {
  const { curve, iterates, proximities, summary } = await client.run('explore', experiment);
  kernelChart.set(curve.t, curve.psi, curve.log);
  proximityChart.set(
    proximities.map((_, i) => i + 1),
    proximities,
  );
  showIterates([experiment.start, ...iterates]);
  const [label, tone] = format.STATUSES[summary.status];
  setBadge('method-status', `${label} after ${format.counted(summary.iterations, 'iteration')}`, tone);
  show('method-error', false);
}

/** Sliders move faster than solves finish, so only the latest request waits its turn. */
async function update(): Promise<void> {
  const [p, q, theta] = ['p', 'q', 'theta'].map((id) => {
    setText(`${id}-value`, input(id).value);
    return input(id).valueAsNumber;
  });
  waiting = { kernel: `${input('gamma').checked ? 'gamma' : 'upsilon'}:${p},${q}`, theta, start };
  if (working) return;
  working = true;
  while (waiting) {
    const experiment = waiting;
    waiting = undefined;
    await run(experiment).catch((failure: Failure) => {
      setBadge('method-status', 'Failed', 'error');
      showFailure('method-error', failure);
    });
  }
  working = false;
}

byId('experiment').oninput = update;
byId('experiment').onsubmit = (event) => event.preventDefault();
initPlane(update);
