import type { Figures } from '../worker/solve.js';
import { Chart } from './chart.js';

export class ConvergenceChart extends Chart {
  constructor(id: string) {
    super(id, {
      description: 'The gap and the residuals at each iteration, on a logarithmic scale',
      x: { label: 'Iteration', scale: 'whole' },
      y: { log: true },
      series: [
        { label: 'Gap', colour: 'blue' },
        { label: 'Primal residual', colour: 'orange' },
        { label: 'Dual residual', colour: 'teal' },
      ],
    });
  }

  follow(history: readonly Figures[]): void {
    const column = (key: keyof Figures): number[] => history.map((line) => Math.abs(line[key]));
    this.set(column('iteration'), column('gap'), column('primalResidual'), column('dualResidual'));
  }
}
