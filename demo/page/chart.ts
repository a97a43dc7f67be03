import uPlot from 'uplot';
import { byId } from './dom.js';
import { short } from './format.js';
import { type Colour, colour, onThemeChange } from './theme.js';

export interface ChartSpec {
  description: string;
  /** `whole` is a count, and `ladder` a logarithmic axis with a tick at each point. */
  x: { label: string; scale: 'linear' | 'whole' | 'ladder' };
  y: { log?: boolean; range?: [number, number]; format?: (value: number) => string };
  series: { label: string; colour: Colour; dashed?: boolean }[];
  height?: number;
}

const FONT = '11px Inter, system-ui, sans-serif';
const LOGARITHMIC = 3;
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power]);

const axisStyle: uPlot.Axis = {
  font: FONT,
  labelFont: FONT,
  stroke: () => colour('muted'),
  grid: { stroke: () => colour('line'), width: 1 },
  ticks: { show: false },
  filter: (_, splits) => splits,
};

/** At most six whole decades that cover the values. Logarithms are plotted on a linear scale. */
function decades(low: number, high: number): number[] {
  const step = Math.max(1, Math.ceil((high - low) / 5));
  const first = Math.floor(low / step);
  const last = Math.max(Math.ceil(high / step), first + 1);
  return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
}

function optionsOf({ x, y, series, height = 190 }: ChartSpec, width: number): uPlot.Options {
  const format = (value: number): string => (y.format ?? short)(y.log ? 10 ** value : value);
  let ticks = [0, 1];
  const logRange = (_: uPlot, low: number | null, high: number | null): uPlot.Range.MinMax => {
    ticks = decades(low ?? -1, high ?? 0);
    return [ticks[0], ticks[ticks.length - 1]];
  };
  const xAxes: Record<ChartSpec['x']['scale'], [uPlot.Scale, uPlot.Axis]> = {
    linear: [{ range: (_, __, high) => [0, high ?? 1] }, {}],
    whole: [{ range: (_, low, high) => [low ?? 0, Math.max(high ?? 0, (low ?? 0) + 1)] }, { incrs: WHOLE_STEPS }],
    ladder: [
      { distr: LOGARITHMIC, range: (_, low, high) => [(low ?? 10) / 1.1, (high ?? 10) * 1.1] },
      { splits: (plot) => [...plot.data[0]].filter((_, i, all) => plot.width > 45 * all.length || i % 2 === 0) },
    ],
  };
  const [xScale, xAxis] = xAxes[x.scale];
  return {
    width,
    height,
    padding: [8, 12, 0, 0],
    cursor: { y: false, drag: { x: false, y: false } },
    legend: {
      show: series.length > 1,
      live: false,
      markers: { width: 0, fill: (_, i) => `var(--${series[i - 1].colour})` },
    },
    scales: { x: { time: false, ...xScale }, y: { range: y.log ? logRange : y.range } },
    axes: [
      { ...axisStyle, ...xAxis, label: x.label, size: 24, labelSize: 16, values: (_, splits) => splits.map(short) },
      {
        ...axisStyle,
        size: 52,
        gap: 7,
        values: (_, splits) => splits.map(format),
        ...(y.log && { splits: () => ticks }),
      },
    ],
    series: [
      {},
      ...series.map(({ label, colour: name, dashed }) => ({
        label,
        stroke: () => colour(name),
        width: 2,
        pxAlign: 0,
        dash: dashed ? [6, 5] : undefined,
        points: { size: 5, width: 0, space: 4, fill: () => colour(name), ...(x.scale === 'linear' && { show: false }) },
      })),
    ],
    hooks: {
      setCursor: [
        ({ over, cursor: { idx }, data }) => {
          if (idx == null) return;
          const values = series.map(({ label }, i) => `${label}: ${format(data[i + 1][idx] ?? Number.NaN)}`);
          over.title = [`${x.label}: ${short(data[0][idx])}`, ...values].join('\n');
        },
      ],
    },
  };
}

/** A line chart that follows the width of its element and the colour scheme. */
export class Chart {
  private plot?: uPlot;
  private data?: uPlot.AlignedData;
  private readonly host: HTMLElement;

  constructor(
    id: string,
    private readonly spec: ChartSpec,
  ) {
    this.host = byId(id);
    this.host.role = 'img';
    this.host.ariaLabel = spec.description;
    new ResizeObserver(() => requestAnimationFrame(() => this.fit())).observe(this.host);
    onThemeChange(() => this.plot?.redraw(true, true));
  }

  /** A value that the scale cannot show leaves a gap. */
  set(x: number[], ...series: number[][]): void {
    const place = (value: number): number | null => {
      const position = this.spec.y.log ? Math.log10(value) : value;
      return Number.isFinite(position) ? position : null;
    };
    this.data = [x, ...series.map((values) => values.map(place))];
    if (this.plot) this.plot.setData(this.data);
    else setTimeout(() => this.fit());
  }

  /** The plot is made when it is first visible, in a task of its own. */
  private fit(): void {
    const width = this.host.clientWidth;
    if (width === 0 || !this.data) return;
    this.plot ??= new uPlot(optionsOf(this.spec, width), this.data, this.host);
    if (width !== this.plot.width) this.plot.setSize({ width, height: this.plot.height });
  }
}
