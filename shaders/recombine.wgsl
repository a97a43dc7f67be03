// Turns the sums of tile-product.wgsl into out = alpha a bᵀ + beta out. An invocation takes four entries of a row.
// If SCALED, the powers of two that were taken from the rows of a and b are put back.

struct Parameters { out: View, rowScales: View, columnScales: View, shape: Shape, tiles: vec2u }

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> rowScales: array<Stored>;
@group(0) @binding(3) var<storage, read> columnScales: array<Stored>;
@group(0) @binding(4) var<storage, read> sums: array<vec4f>;
@group(0) @binding(5) var<uniform> moduli: Moduli;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let quad = unflatten(groupNumber(group) * LANES + lane, vec3u(p.shape.size.xy, 2u * p.tiles.y));
  let index = vec3u(quad.xy, 4u * quad.z);
  if (!isWanted(p.shape, index)) { return; }
  let plane = 16u * p.tiles.x * p.tiles.y;
  var four = collect(quad.x * moduli.count * plane + quad.y * 2u * p.tiles.y + quad.z, plane);
  var rowScale = ONE;
  if (SCALED) { rowScale = load(rowScales[at(p.rowScales, index)]); }
  let shape = p.shape;
  let end = min(min(index.z + 4u, shape.size.z), u32(i32(index.y) + shape.diagonal + 1));
  let strides = vec2u(p.out.w, p.columnScales.z);
  var places = vec2u(at(p.out, index), at(p.columnScales, index.xzy));
  for (var column = index.z; column < end; column++) {
    var sum = takeFirst(&four);
    if (SCALED) { sum = rescaled(sum, rowScale, load(columnScales[places.y])); }
    out[places.x] = blend(shape, sum, out[places.x]);
    places += strides;
  }
}

// Multiplies by two powers of two. A NaN outranks a zero.
fn rescaled(x: Real, first: Real, second: Real) -> Real {
  return shifted(shifted(x, max(power(first), power(second))), min(power(first), power(second)));
}
