import diamondNorm from '../../examples/diamond-norm.mjs' with { type: 'text' };
import entanglement from '../../examples/entanglement.mjs' with { type: 'text' };
import hInfinity from '../../examples/h-infinity.mjs' with { type: 'text' };
import lasso from '../../examples/lasso.mjs' with { type: 'text' };
import markowitz from '../../examples/markowitz.mjs' with { type: 'text' };
import matrixCompletion from '../../examples/matrix-completion.mjs' with { type: 'text' };
import polynomialMinimum from '../../examples/polynomial-minimum.mjs' with { type: 'text' };

/** By title. */
export const MODEL_EXAMPLES: Record<string, string> = {
  'Markowitz portfolio': markowitz,
  Lasso: lasso,
  'Matrix completion': matrixCompletion,
  'H∞ norm of a system': hInfinity,
  'Entanglement test': entanglement,
  'Diamond norm': diamondNorm,
  'Minimum of a polynomial': polynomialMinimum,
};
