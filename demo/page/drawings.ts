import type { Answer, MatrixPicture } from '../worker/answer.js';
import { colour } from './theme.js';

/** More lines than this hide one another, and would hold up the page. */
export const MAX_EDGES = 1000;
const CUT_PIXELS = 560;

/** Each side of the cut is an arc, so the edges that count are those that cross the middle. */
export function drawCut(canvas: HTMLCanvasElement, { graph, sides }: NonNullable<Answer['cut']>): void {
  canvas.width = canvas.height = CUT_PIXELS;
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  const sideOf = Array.from(sides, (side) => Number(side > 0));
  const sizes = [0, 1].map((side) => sideOf.filter((each) => each === side).length);
  const placed = [0, 0];
  const points = sideOf.map((side): [number, number] => {
    const angle = Math.PI * (side + 0.76 * ((placed[side]++ + 0.5) / sizes[side] - 0.5));
    return [CUT_PIXELS * (0.5 + 0.48 * Math.cos(angle)), CUT_PIXELS * (0.5 + 0.48 * Math.sin(angle))];
  });

  const stride = Math.max(1, graph.edges.length / MAX_EDGES);
  const [crossing, within] = [colour('grey'), colour('violet')];
  context.globalAlpha = Math.min(0.8, 7 / Math.sqrt(graph.edges.length / stride));
  context.lineWidth = 1.5;
  for (let at = 0; at < graph.edges.length; at += stride) {
    const [from, to] = graph.edges[Math.floor(at)];
    const [[x0, y0], [x1, y1]] = [points[from], points[to]];
    const isCut = sideOf[from] !== sideOf[to];
    context.strokeStyle = isCut ? crossing : within;
    context.beginPath();
    context.moveTo(x0, y0);
    if (isCut) context.lineTo(x1, y1);
    else context.quadraticCurveTo((x0 + x1 + CUT_PIXELS / 2) / 3, (y0 + y1 + CUT_PIXELS / 2) / 3, x1, y1);
    context.stroke();
  }

  const fills = [colour('orange'), colour('blue')];
  const radius = Math.max(2.5, Math.min(9, CUT_PIXELS / graph.vertices));
  context.globalAlpha = 1;
  points.forEach(([x, y], vertex) => {
    context.fillStyle = fills[sideOf[vertex]];
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
  });
}

const channels = (hex: string): number[] => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));

/** Blue above zero and orange below, more opaque with magnitude. Returns the magnitude of a full colour. */
export function drawHeatMap(canvas: HTMLCanvasElement, { cells, side }: MatrixPicture): number {
  canvas.width = canvas.height = side;
  const largest = cells.reduce((most, cell) => Math.max(most, Math.abs(cell)), 0) || 1;
  const [positive, negative] = [channels(colour('blue')), channels(colour('orange'))];
  const image = new ImageData(side, side);
  cells.forEach((cell, at) => {
    image.data.set(cell < 0 ? negative : positive, 4 * at);
    image.data[4 * at + 3] = (255 * Math.abs(cell)) / largest;
  });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return largest;
}
