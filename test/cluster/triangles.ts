/** A program for every rank, which prints what is wrong with triangles that leave ranks empty, uneven and full. */
import { openMpi } from '../../src/backends/mpi/mpi-backend.js';
import { triangleFaults } from '../conformance/triangle.js';

const backend = await openMpi({});
const faults: string[][] = [];
for (const [m, order] of [
  [3, 6],
  [150, 20],
  [333, 6],
]) {
  faults.push(await triangleFaults(backend, m, order));
  backend.release();
}
console.log(JSON.stringify(faults));
