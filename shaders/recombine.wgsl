// Turns the sums of tile-product.wgsl into out = alpha a bᵀ + beta out. An invocation takes four entries of a row.
//
// By the Chinese remainder theorem, sum / M = Σ residue × fraction, modulo 1. The fractions have 80 bits. Their limbs
// are summed exactly in i32, where the top limb's overflow is the "modulo 1".

struct Parameters {
  out: View, shape: Shape, tiles: vec2u,
  // Where the scales of a's and b's rows begin.
  firstScales: vec2u,
  // The tiles that each of their matrices holds.
  held: vec2u,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> scales: array<Stored>;
@group(0) @binding(3) var<storage, read> sums: array<vec4f>;
@group(0) @binding(4) var<uniform> moduli: Moduli;

struct Fractions { a: vec4i, b: vec4i, c: vec4i, d: vec4i }

fn collect(place: u32, plane: u32) -> Fractions {
  var four = Fractions();
  let count = moduli.count;
  for (var m = 0u; m < count; m++) {
    let residues = vec4i(sums[place + m * plane]);
    let fraction = moduli.list[m].fraction;
    four = Fractions(
      four.a + residues.x * fraction, four.b + residues.y * fraction,
      four.c + residues.z * fraction, four.d + residues.w * fraction);
  }
  return four;
}

// Moves each limb's overflow into the one above.
fn carried(limbs: vec4i) -> vec4i {
  let third = limbs.z + (limbs.w >> 16u);
  let second = limbs.y + (third >> 16u);
  return vec4i(limbs.x + (second >> 16u), vec3i(second, third, limbs.w) & vec3i(0xffff));
}

fn takeFirst(four: ptr<function, Fractions>) -> Real {
  let either = carried((*four).a);
  *four = Fractions((*four).b, (*four).c, (*four).d, (*four).a);
  let negative = either.x < 0;
  let limbs = bitcast<vec4u>(select(either, carried(-either), negative));
  let low = (limbs.y << 16u) | limbs.z;
  // A small sum has room for the last limb too.
  let small = limbs.x < 0x10000u;
  let digits = select(vec2u(low, limbs.x), vec2u((low << 16u) | limbs.w, (limbs.x << 16u) | limbs.y), small);
  // Rounded to a double here, so that a sum which is one cancels exactly against out, as in a singular matrix.
  return load(store(mul(normalized(digits, select(-1, -17, small), select(0u, TOP, negative)), moduli.range)));
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let quad = unflatten(groupNumber(group) * LANES + lane, vec3u(p.shape.size.xy, 2u * p.tiles.y));
  let index = vec3u(quad.xy, 4u * quad.z);
  if (!isWanted(p.shape, index)) { return; }
  let plane = 16u * p.tiles.x * p.tiles.y;
  var four = collect(quad.x * moduli.count * plane + quad.y * 2u * p.tiles.y + quad.z, plane);
  let firstScales = p.firstScales + 8u * p.held * index.x;
  let rowScale = load(scales[firstScales.x + index.y]);
  let shape = p.shape;
  let end = min(min(index.z + 4u, shape.size.z), u32(i32(index.y) + shape.diagonal + 1));
  var place = at(p.out, index);
  for (var column = index.z; column < end; column++) {
    let sum = rescaled(takeFirst(&four), rowScale, load(scales[firstScales.y + column]));
    out[place] = store(blend(shape, sum, load(out[place])));
    place += p.out.w;
  }
}
