// For each row of a, the power of two of its largest entry, as a double: zero for a zero row and NaN for one that is not
// finite. One invocation per row. Scaling by a power of two is exact.

struct Parameters { out: View, a: View, size: vec3u, continues: u32 }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> a: array<Stored>;

fn field(x: Stored) -> i32 { return i32((x.y >> 20u) & 0x7ffu); }

fn powerOfTwo(top: i32) -> Stored {
  return Stored(0u, select(u32(top) << 20u, 0x7ff80000u, top >= 0x7ff));
}

// The power of the largest entry. If it `continues`, out already holds that of earlier columns.
@compute @workgroup_size(LANES)
fn largest(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let row = unflatten(groupNumber(group) * LANES + lane, vec3u(p.size.xy, 1u));
  if (row.x >= p.size.x) { return; }
  var top = select(0, field(out[at(p.out, row)]), p.continues != 0u);
  for (var k = 0u; k < p.size.z; k++) { top = max(top, field(a[at(p.a, vec3u(row.xy, k))])); }
  out[at(p.out, row)] = powerOfTwo(top);
}
