import { compiled } from '../loops/compiled.js';
import * as loops from './minimum-degree.loops.js';

export const { minimumDegreeOrder } = compiled(loops);
