// A sparse matrix times dense columns, in soft float: out(place, j) += alpha Σ value × TERM(source, j).
//
// Places and sources are (block, index) pairs. A row is (place, first entry, end) and an entry is (source, value).
// The first `longRows` rows get a workgroup each, and the rest an invocation each. Operands larger than a binding come
// one window at a time, each as (origin, size), and whatever lies outside is left to another dispatch.

struct Parameters { out: View, x: View, outWindow: vec4u, xWindow: vec4u, alpha: Stored, columns: u32, longRows: u32, rows: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> x: array<Stored>;
@group(0) @binding(3) var<storage, read> rows: array<vec4u>;
@group(0) @binding(4) var<storage, read> entries: array<vec4u>;

fn linear(source: vec2u, column: u32) -> Real {
  let local = source - p.xWindow.xy;
  if (any(local >= p.xWindow.zw)) { return ZERO; }
  return load(x[at(p.x, vec3u(local, column))]);
}

// The product of two entries of one block, whose indices are the halves of the source's.
fn bilinear(source: vec2u, column: u32) -> Real {
  return mul(linear(vec2u(source.x, source.y >> 16u), column), linear(vec2u(source.x, source.y & 0xffffu), column));
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let teams = p.longRows * p.columns;
  let together = groupNumber(group) < teams;
  let task = select(teams + (groupNumber(group) - teams) * LANES + lane, groupNumber(group), together);
  let number = task / p.columns;
  let column = task - number * p.columns;
  let row = rows[min(number, p.rows - 1u)];
  let place = row.xy - p.outWindow.xy;
  let works = (number < p.rows) & all(place < p.outWindow.zw);
  var sum = ZERO;
  for (var k = row.z + select(0u, lane, together); works & (k < row.w); k += select(1u, LANES, together)) {
    let entry = entries[k];
    sum = add(sum, mul(load(entry.zw), TERM(entry.xy, column)));
  }
  sum = teamSum(sum, lane, together);
  if (works & (!together | (lane == 0u))) {
    let k = at(p.out, vec3u(place, column));
    out[k] = store(add(load(out[k]), mul(load(p.alpha), sum)));
  }
}
