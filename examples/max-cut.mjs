// Split the vertices of the Petersen graph in two, so that as many edges as possible join the two sides.
import { maxCut } from 'selfreg';

const edges = [0, 1, 2, 3, 4].flatMap((i) => [
  [i, (i + 1) % 5, 1],
  [i, i + 5, 1],
  [i + 5, ((i + 2) % 5) + 5, 1],
]);

const { bound, cut, sides } = await maxCut({ vertices: 10, edges });

console.log(`bound: ${bound.toFixed(4)}`);
console.log(`cut: ${cut}`);
console.log(`sides: ${sides.join(' ')}`);
