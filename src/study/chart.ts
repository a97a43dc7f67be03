/** Line charts as stand-alone SVG. They need no script, and bring their own background for dark pages. */
import { escapeMarkup } from './markup.js';

export interface Series {
  label: string;
  points: [x: number, y: number][];
}

export interface Axis {
  label: string;
  log?: boolean;
}

export interface Chart {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
  /** `steps` holds each value until the next point, and `dots` marks the points. */
  shape?: 'line' | 'steps' | 'dots';
}

/** Okabe and Ito's colours, which colour-blind readers can tell apart, without the yellow. Further lines get dashes. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#222222'];
const DASHES = ['none', '7 3', '2 3', '9 3 2 3'];
const PLOT = { left: 62, right: 562, top: 36, bottom: 336 };
const LEGEND = { left: PLOT.right + 18, row: 17, character: 6.8 };
const STYLE =
  'svg{font:12px system-ui,sans-serif}.series:hover path{stroke-width:4}.series:hover text{font-weight:bold}' +
  'svg:has(.series:hover) .series:not(:hover){opacity:.2}';

interface Scale {
  place(value: number): string;
  ticks: number[];
}

/** Multiples of 1, 2 or 5 times a power of ten that cover the range. */
function evenTicks(low: number, high: number, leastStep = 0): number[] {
  const rough = Math.max((high - low || 1) / 7, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  return Array.from({ length: Math.max(Math.ceil(high / step) - first + 1, 2) }, (_, k) => (first + k) * step);
}

function logTicks(low: number, high: number): number[] {
  const decades = evenTicks(Math.log10(low), Math.log10(high), 1).map((exponent) => 10 ** exponent);
  if (high > 1000 * low) return decades;
  const factors = high > 20 * low ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const all = decades.flatMap((decade) => factors.map((factor) => factor * decade));
  const first = Math.max(
    all.findLastIndex((tick) => tick <= low),
    0,
  );
  return all.slice(first, Math.max(all.findIndex((tick) => tick >= high) + 1, first + 2));
}

function scale({ log }: Axis, values: number[], from: number, to: number): Scale {
  const low = values.reduce((a, b) => Math.min(a, b), values[0] ?? 1);
  const high = values.reduce((a, b) => Math.max(a, b), low);
  const ticks = log ? logTicks(low, high) : evenTicks(low, high, values.every(Number.isInteger) && high > 5 ? 1 : 0);
  const warp = log ? Math.log : (value: number): number => value;
  const [start, end] = [warp(ticks[0]), warp(ticks[ticks.length - 1])];
  return { ticks, place: (value) => (from + ((to - from) * (warp(value) - start)) / (end - start)).toFixed(1) };
}

function tickText(value: number): string {
  return value !== 0 && (value < 0.01 || value >= 1e4)
    ? value.toExponential(1).replace('.0', '')
    : String(Number(value.toPrecision(6)));
}

const text = (x: number | string, y: number | string, content: string, attributes = ''): string =>
  `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${escapeMarkup(content)}</text>`;

function frame(chart: Chart, x: Scale, y: Scale): string[] {
  const { left, right, top, bottom } = PLOT;
  const grid = [
    ...x.ticks.map((tick) => `M${x.place(tick)} ${top}V${bottom}`),
    ...y.ticks.map((tick) => `M${left} ${y.place(tick)}H${right}`),
  ];
  return [
    `<path d="${grid.join('')}" stroke="#e2e2e2"/>`,
    text(left, 20, chart.title, 'font-size="14" font-weight="600"'),
    ...x.ticks.map((tick) => text(x.place(tick), bottom + 17, tickText(tick), 'text-anchor="middle"')),
    ...y.ticks.map((tick) => text(left - 7, y.place(tick), tickText(tick), 'dy="4" text-anchor="end"')),
    text((left + right) / 2, bottom + 37, chart.x.label, 'text-anchor="middle"'),
    text(-(top + bottom) / 2, 15, chart.y.label, 'transform="rotate(-90)" text-anchor="middle"'),
  ];
}

/** A line and its entry in the legend are one group, so pointing at either lights up both. */
function line({ label, points }: Series, index: number, shape: Chart['shape'], x: Scale, y: Scale): string {
  const colour = COLOURS[index % COLOURS.length];
  const dash = DASHES[Math.floor(index / COLOURS.length) % DASHES.length];
  const row = PLOT.top + 6 + index * LEGEND.row;
  const placed = points.map(([a, b]) => [x.place(a), y.place(b)]);
  const path = placed.map(([a, b], k) => (k > 0 && shape === 'steps' ? `H${a}V${b}` : `${k > 0 ? 'L' : 'M'}${a} ${b}`));
  const dots = shape === 'dots' || placed.length === 1 ? placed : [];
  return [
    `<g class="series"><title>${escapeMarkup(label)}</title>`,
    `<path d="M${LEGEND.left} ${row}h26${path.join('')}" fill="none" stroke="${colour}" stroke-width="1.8" stroke-dasharray="${dash}"/>`,
    ...dots.map(([a, b]) => `<circle cx="${a}" cy="${b}" r="3" fill="${colour}"/>`),
    text(LEGEND.left + 32, row + 4, label),
    '</g>',
  ].join('');
}

export function renderChart(chart: Chart): string {
  const fits = (value: number, axis: Axis): boolean => Number.isFinite(value) && (!axis.log || value > 0);
  const series = chart.series.map(({ label, points }) => ({
    label,
    points: points.filter(([a, b]) => fits(a, chart.x) && fits(b, chart.y)),
  }));
  const coordinates = (k: 0 | 1): number[] => series.flatMap(({ points }) => points.map((point) => point[k]));
  const x = scale(chart.x, coordinates(0), PLOT.left, PLOT.right);
  const y = scale(chart.y, coordinates(1), PLOT.bottom, PLOT.top);
  const width = Math.ceil(
    LEGEND.left + 40 + LEGEND.character * Math.max(0, ...series.map(({ label }) => label.length)),
  );
  const height = Math.max(PLOT.bottom + 48, PLOT.top + 12 + series.length * LEGEND.row);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" fill="#222" role="img" aria-label="${escapeMarkup(chart.title)}">`,
    `<style>${STYLE}</style><rect width="100%" height="100%" fill="#fff"/>`,
    ...frame(chart, x, y),
    ...series.map((one, index) => line(one, index, chart.shape, x, y)),
    '</svg>\n',
  ].join('\n');
}
