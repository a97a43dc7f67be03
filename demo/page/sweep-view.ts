import type { Racer } from '../worker/race.js';
import { Chart } from './chart.js';
import type { Devices } from './devices.js';
import { setTable, setText, show } from './dom.js';
import * as format from './format.js';
import { gpuName } from './race-view.js';
import { crossover, type SweepPoint, speedup } from './report.js';

let chart: Chart | undefined;

function conclusion(points: SweepPoint[], { gpu }: Devices): string {
  if (!gpu) return 'These are the times of the CPU alone.';
  const [size, other] = [crossover(points), gpu.software ? 'The software adapter' : 'The GPU'];
  return size === null
    ? `No crossover up to size ${points.at(-1)?.size}. ${other} was not ahead at the largest size tried.`
    : `${other} was faster from size ${size} on.`;
}

export function showSweep(points: SweepPoint[], devices: Devices): void {
  show('sweep-empty', points.length === 0);
  show('sweep-results', points.length > 0);
  chart ??= new Chart('sweep-chart', {
    description: 'The time of a solve against its size, on logarithmic scales',
    x: { label: 'Size', scale: 'ladder' },
    y: { log: true, format: format.seconds },
    series: [
      { label: 'CPU', colour: 'blue' },
      { label: gpuName(devices), colour: 'orange' },
    ],
    height: 260,
  });
  const times = (racer: Racer): number[] =>
    points.map(({ runs: { [racer]: run } }) => (run?.status === 'optimal' ? run.seconds : Number.NaN));
  chart.set(
    points.map(({ size }) => size),
    times('wasm'),
    times('webgpu'),
  );
  setText('crossover', conclusion(points, devices));
  const rows = points.map((point) => [
    String(point.size),
    ...[point.runs.wasm, point.runs.webgpu].map((run) =>
      run && run.status !== 'optimal' ? format.STATUSES[run.status][0] : format.seconds(run?.seconds),
    ),
    format.short(speedup(point)),
    format.error(point.difference?.objective),
  ]);
  setTable('sweep-table', ['Size', 'CPU', gpuName(devices), 'Speed-up', 'Obj. diff.'], rows);
}
