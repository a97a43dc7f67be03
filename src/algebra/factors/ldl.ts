import type { DenseKernels } from '../dense-kernels.js';
import { inPlace, resident } from '../loops/in-place.js';
import { listLength, NONE } from '../ordering/pattern.js';
import * as steps from './ldl.loops.js';
import * as substitution from './substitution.loops.js';
import { MAX_WIDTH, panelWidth, type Supernodes } from './supernodes.loops.js';

/** A supernodal L D Lᵀ without pivoting, for a matrix whose pivots have known signs. */
export class SupernodalLdl {
  /** `loadColumn` writes the matrix into these, all of it before each `factor`. */
  readonly panels: steps.Factor;
  private readonly steps: typeof steps;
  private readonly substitution: typeof substitution;

  constructor(
    shape: Supernodes,
    signs: Int32Array,
    private readonly kernels: DenseKernels,
  ) {
    const n = shape.order.length;
    const { count, height } = shape;
    const widest = Math.min(MAX_WIDTH, height);
    this.panels = {
      ...resident(kernels, { shape, signs }),
      pivots: kernels.float64(n),
      magnitudes: kernels.float64(n),
      places: kernels.int32(n),
      firstUpdate: kernels.int32(count),
      nextUpdate: kernels.int32(count),
      cursor: kernels.int32(count),
      scaled: kernels.float64(widest * widest),
      product: kernels.float64(widest * height),
      entries: kernels.float64(shape.offsets[count]),
    };
    this.steps = inPlace(kernels, steps);
    this.substitution = inPlace(kernels, substitution);
  }

  /** False if the matrix has an entry that is not finite, or the factor overflows. */
  factor(): boolean {
    const { panels, steps } = this;
    panels.firstUpdate.fill(NONE);
    for (
      let s = steps.factorSmallPanels(panels, 0);
      s < panels.shape.count;
      s = steps.factorSmallPanels(panels, s + 1)
    ) {
      for (let next = panels.firstUpdate[s]; next !== NONE; next = steps.applySmallUpdates(panels, s))
        this.update(s, next);
      this.factorPanel(s);
    }
    return Boolean(steps.isFiniteFactor(panels));
  }

  /** Solves in place. `x` comes from the kernels. */
  solve(x: Float64Array): void {
    this.substitution.solveLower(this.panels, x);
    this.substitution.solveUpper(this.panels, x);
  }

  /** The kernels go row by row, so they see each panel transposed. */
  private update(s: number, finished: number): void {
    const { panels, steps, kernels } = this;
    const { shape, entries, scaled, product, places } = panels;
    const { starts, indices } = shape.rows;
    const span = steps.spanOf(panels, s, finished);
    const depth = panelWidth(shape, finished);
    const from = panels.cursor[finished];
    const length = starts[finished + 1] - from;
    const source = entries.subarray(shape.offsets[finished] + from - starts[finished]);
    const stride = listLength(shape.rows, finished);
    const place = places[indices[from]];
    steps.scaleSpan(panels, finished, span);
    if (places[indices[from + length - 1]] - place === length - 1) {
      const height = listLength(shape.rows, s);
      const target = entries.subarray(shape.offsets[s] + place * height + place);
      kernels.gemm(true, false, span, length, depth, 1, scaled, span, source, stride, 1, target, height);
    } else {
      kernels.gemm(true, false, span, length, depth, 1, scaled, span, source, stride, 0, product, length);
      steps.scatterProduct(panels, s, finished, span);
    }
    steps.passOn(panels, s, span);
  }

  private factorPanel(s: number): void {
    const { panels, steps } = this;
    const { shape, entries, scaled } = panels;
    const width = panelWidth(shape, s);
    const height = listLength(shape.rows, s);
    const byKernel = steps.needsKernel(shape, s);
    steps.factorColumns(panels, s, byKernel ? width : height);
    if (!byKernel) return;
    steps.scaleTriangle(panels, s);
    this.kernels.trsm(
      'left',
      false,
      width,
      height - width,
      scaled,
      width,
      entries.subarray(shape.offsets[s] + width),
      height,
    );
  }
}
