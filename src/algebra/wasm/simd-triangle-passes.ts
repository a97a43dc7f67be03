import type { TrianglePasses } from '../triangle-passes.js';
import type { Engine } from './engine.js';

/** The passes of kernels/passes/triangle.ts. */
export function simdTrianglePasses({ exports: wasm, at }: Engine): TrianglePasses {
  return {
    addLanes: ({ arrays, addresses }, first, count, owners, traces) =>
      wasm.addLanes(arrays[0].BYTES_PER_ELEMENT, at(addresses), first, count, at(owners), at(traces)),
    scaleRows: ({ arrays, addresses }, scales) =>
      wasm.scaleRows(arrays[0].BYTES_PER_ELEMENT, at(addresses), addresses.length, at(scales)),
  };
}
