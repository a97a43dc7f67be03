// The linear program of the method view: maximize ⟨OBJECTIVE, x⟩ over a polygon in the plane.
export type Vector = [number, number];

/** Counterclockwise. */
export const CORNERS: Vector[] = [
  [0, 0],
  [5, 0],
  [8.2, 1.3],
  [9.6, 3.4],
  [9, 5.4],
  [6.2, 6],
  [2, 4.8],
  [0, 2.6],
];

export const OBJECTIVE: Vector = [1, 0.7];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1];

/** Each side as ⟨normal, x⟩ + offset ≥ 0 with a unit normal, so that a slack is a distance. */
export const SIDES = CORNERS.map(([x, y], i) => {
  const [nextX, nextY] = CORNERS[(i + 1) % CORNERS.length];
  const length = Math.hypot(nextX - x, nextY - y);
  const normal: Vector = [(y - nextY) / length, (nextX - x) / length];
  return { normal, offset: -dot(normal, [x, y]) };
});

export const slacks = (point: Vector): number[] => SIDES.map(({ normal, offset }) => dot(normal, point) + offset);

/** The maximizer of ⟨OBJECTIVE, x⟩/μ + Σ log sᵢ(x). Newton's steps, damped by 1/(1 + decrement), stay inside. */
export function centre(mu: number, from: Vector = [4, 3]): Vector {
  let point = from;
  for (let decrement = 1; decrement > 1e-8; ) {
    let [gx, gy, hxx, hxy, hyy] = [OBJECTIVE[0] / mu, OBJECTIVE[1] / mu, 0, 0, 0];
    slacks(point).forEach((slack, i) => {
      const [x, y] = SIDES[i].normal.map((entry) => entry / slack);
      [gx, gy, hxx, hxy, hyy] = [gx + x, gy + y, hxx + x * x, hxy + x * y, hyy + y * y];
    });
    const determinant = hxx * hyy - hxy * hxy;
    const step: Vector = [(hyy * gx - hxy * gy) / determinant, (hxx * gy - hxy * gx) / determinant];
    decrement = Math.sqrt(dot(step, [gx, gy]));
    point = [point[0] + step[0] / (1 + decrement), point[1] + step[1] / (1 + decrement)];
  }
  return point;
}

/** From near the analytic centre to near the optimum. */
export function centralPath(): Vector[] {
  const path = [centre(1e3)];
  for (let mu = 1e3; mu > 1e-3; mu *= 0.85) path.push(centre(mu, path.at(-1)));
  return path;
}
