// A sparse matrix times dense columns: out(place, j) += alpha Σ value × TERM(source, j), in soft or short float.
//
// Places and sources are (block, index) pairs. A row is (place, first entry, end) and an entry is (source, value).
// Rows come in classes by length, and a squad of 2^shift lanes shares each row of a class. Operands larger than a
// binding come one window at a time, each as (origin, size), and whatever lies outside is left to another dispatch.

struct Class { firstGroup: u32, shift: u32, firstRow: u32, endRow: u32 }

struct Parameters {
  out: View, x: View, outWindow: vec4u, xWindow: vec4u, alpha: Stored, columns: u32, lastClass: u32,
  classes: array<Class, 7>,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Out>;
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
  var which = p.lastClass;
  while (groupNumber(group) < p.classes[which].firstGroup) { which--; }
  let kind = p.classes[which];
  let squad = 1u << kind.shift;
  let rank = lane & (squad - 1u);
  let task = ((groupNumber(group) - kind.firstGroup) << (6u - kind.shift)) + (lane >> kind.shift);
  let number = kind.firstRow + task / p.columns;
  let column = task % p.columns;
  let row = rows[min(number, kind.endRow - 1u)];
  let place = row.xy - p.outWindow.xy;
  let works = (number < kind.endRow) & all(place < p.outWindow.zw);
  var sum = ZERO;
  for (var k = row.z + rank; works & (k < row.w); k += squad) {
    let entry = entries[k];
    sum = add(sum, mul(load(entry.zw), TERM(entry.xy, column)));
  }
  sum = squadSum(sum, lane, 1u, squad);
  if (works & (rank == 0u)) {
    let k = at(p.out, vec3u(place, column));
    out[k] = encode(add(decodeOut(out[k]), mul(load(p.alpha), sum)));
  }
}
