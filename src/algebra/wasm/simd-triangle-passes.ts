import type { TrianglePasses } from '../triangle-passes.js';
import type { Engine } from './engine.js';

/** The passes of kernels/passes/triangle.ts and groups.ts. */
export function simdTrianglePasses({ exports: wasm, at, arena }: Engine): TrianglePasses {
  return {
    addGroups({ arrays, addresses }, block, p, q, { values, count, length }) {
      const { order, slotRows, slotColumns, slotsUsed, owners, groups, pieces, left, right } = block;
      const sparse = [pieces, left, right].flatMap((rows) => [rows.starts, rows.indices, rows.values]);
      const table = [slotRows, slotColumns, slotsUsed, owners, groups, ...sparse].map(at);
      const place = arena.borrow(4 * table.length);
      new Int32Array(arena.memory.buffer, place, table.length).set(table);
      const size = arrays[0].BYTES_PER_ELEMENT;
      wasm.addGroups(size, at(addresses), place, groups.length / 4, order, at(p), at(q), at(values), count, length);
      return true;
    },
    addLanes: ({ arrays, addresses }, first, count, owners, traces) =>
      wasm.addLanes(arrays[0].BYTES_PER_ELEMENT, at(addresses), first, count, at(owners), at(traces)),
    scaleRows: ({ arrays, addresses }, scales) =>
      wasm.scaleRows(arrays[0].BYTES_PER_ELEMENT, at(addresses), addresses.length, at(scales)),
  };
}
