import { compiled } from '../loops/compiled.js';
import * as loops from './pattern.loops.js';

export { type Inverse, listCount, listLength, NONE, type Pattern, PatternBuilder } from './pattern.loops.js';
export const { groupBy, inversePermutation, invert, lookUp } = compiled(loops);
