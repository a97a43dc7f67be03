// Factors a batch of matrices of order at most LEAF in place: a workgroup per matrix, an invocation per row.
// The lower triangle is read and written. `copy` gets the factor too, and `failed` becomes 1 at a pivot that is not
// positive. Each entry is one inner product, which soft float carries in 64 bits and rounds once.

struct Parameters { a: View, copy: View, failed: View, batch: u32, order: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> a: array<Stored>;
@group(0) @binding(2) var<storage, read_write> copy: array<Stored>;
@group(0) @binding(3) var<storage, read_write> failed: array<vec2u>;

// Column by column.
var<workgroup> factor: array<Stored, LEAF * LEAF>;
var<workgroup> pivot: Stored;

@compute @workgroup_size(LEAF)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) row: u32) {
  let matrix = groupNumber(group);
  if (matrix >= p.batch) { return; }
  for (var column = 0u; column < p.order; column++) {
    let index = vec3u(matrix, row, column);
    let works = (row >= column) & (row < p.order);
    var rest = ZERO;
    if (works) {
      rest = load(a[at(p.a, index)]);
      for (var k = 0u; k < column; k++) {
        rest = sub(rest, mul(load(factor[k * LEAF + row]), load(factor[k * LEAF + column])));
      }
      if (row == column) {
        pivot = store(rest);
        if (!isPositive(rest)) { failed[p.failed.x] = vec2u(0u, 0x3ff00000u); }
      }
    }
    workgroupBarrier();
    if (works) {
      let entry = store(mul(rest, inverseRoot(load(pivot))));
      factor[column * LEAF + row] = entry;
      a[at(p.a, index)] = entry;
      copy[at(p.copy, index)] = entry;
    }
    workgroupBarrier();
  }
}
