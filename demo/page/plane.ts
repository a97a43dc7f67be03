// The picture of the two-variable problem, and the handle that moves its starting point.
import { CORNERS, centralPath, slacks, type Vector } from '../polygon.js';
import { byId } from './dom.js';

/** The start stays this far inside the polygon. */
const MARGIN = 0.08;
const KEY_STEP = 0.2;
const ARROWS: Record<string, Vector> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const svg = byId('plane').firstElementChild as SVGSVGElement;
const view = svg.viewBox.baseVal;
const handle = byId('start');

export let start: Vector = [1.2, 3.4];

const setPoints = (id: string, points: Vector[]): void => byId(id).setAttribute('points', points.join(' '));

export function showIterates(iterates: Vector[]): void {
  setPoints('trail', iterates);
  const dots = iterates.map(([cx, cy]) => {
    const dot = document.createElementNS('http://www.w3.org/2000/svg', 'circle');
    for (const [name, value] of Object.entries({ cx, cy, r: 0.065 })) dot.setAttribute(name, String(value));
    return dot;
  });
  byId('iterates').replaceChildren(...dots);
}

function pointUnder({ clientX, clientY }: MouseEvent): Vector {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
  return [x, -y];
}

export function initPlane(onMove: () => void): void {
  const moveTo = (point: Vector): void => {
    if (Math.min(...slacks(point)) < MARGIN) return;
    start = point;
    handle.style.left = `${(100 * (start[0] - view.x)) / view.width}%`;
    handle.style.top = `${(100 * (-start[1] - view.y)) / view.height}%`;
    onMove();
  };
  setPoints('region', CORNERS);
  setPoints('central-path', centralPath());
  svg.onclick = (event) => moveTo(pointUnder(event));
  handle.onpointerdown = ({ pointerId }) => handle.setPointerCapture(pointerId);
  handle.onpointermove = (event) => handle.hasPointerCapture(event.pointerId) && moveTo(pointUnder(event));
  handle.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    moveTo([start[0] + KEY_STEP * arrow[0], start[1] + KEY_STEP * arrow[1]]);
  };
  moveTo(start);
}
