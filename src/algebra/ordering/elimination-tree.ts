import { compiled } from '../loops/compiled.js';
import * as loops from './elimination-tree.loops.js';

export type { Tree } from './elimination-tree.loops.js';
export const { eliminationTree } = compiled(loops);
