// out = alpha a bᵀ + beta out in plain f32, in one dispatch. Nothing here is exact.
// A workgroup is 8×8 invocations, and each takes 4×4 entries, or four such blocks if WIDE. Terms are summed in runs,
// which keeps rounding errors from piling up. plain-views.wgsl or plain-planes.wgsl supplies the bindings and `finish`.
// plain-workgroup.wgsl or plain-registers.wgsl supplies `stage`, which prepares STAGE terms, and `fourTerms`,
// which reads from the place that `source` gives for four rows.

const RUN = 32u;
// A workgroup's rows, and its columns, in fours.
const QUADS = select(8u, 16u, WIDE);

struct Block { a: vec4f, b: vec4f, c: vec4f, d: vec4f }
struct Tile { a: Block, b: Block, c: Block, d: Block }

fn line(sum: vec4f, x: f32, y: vec4f) -> vec4f {
  return vec4f(fma(x, y.x, sum.x), fma(x, y.y, sum.y), fma(x, y.z, sum.z), fma(x, y.w, sum.w));
}

fn outer(sum: Block, x: vec4f, y: vec4f) -> Block {
  return Block(line(sum.a, x.x, y), line(sum.b, x.y, y), line(sum.c, x.z, y), line(sum.d, x.w, y));
}

fn plus(x: Block, y: Block) -> Block { return Block(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d); }

fn accumulate(sum: Block, x: Block, y: Block) -> Block {
  return outer(outer(outer(outer(sum, x.a, y.a), x.b, y.b), x.c, y.c), x.d, y.d);
}

fn sumRun(corner: vec3u, near: vec2u, far: vec2u, begin: u32, end: u32, lane: u32) -> Tile {
  var sum = Tile();
  for (var first = begin; first < end; first += STAGE) {
    stage(corner, first, end, lane);
    let count = min(STAGE, end - first);
    for (var k = 0u; k < count; k += 4u) {
      let top = fourTerms(0u, near.x, first, k);
      let left = fourTerms(1u, near.y, first, k);
      sum.a = accumulate(sum.a, top, left);
      if (WIDE) {
        let bottom = fourTerms(0u, far.x, first, k);
        let right = fourTerms(1u, far.y, first, k);
        sum = Tile(sum.a, accumulate(sum.b, top, right), accumulate(sum.c, bottom, left), accumulate(sum.d, bottom, right));
      }
    }
  }
  return sum;
}

// Entries move to the front in turn, since registers have no index.
fn finishBlock(origin: vec3u, sums: Block) {
  var block = sums;
  for (var row = 0u; row < 4u; row++) {
    var four = block.a;
    block = Block(block.b, block.c, block.d, block.a);
    for (var index = origin + vec3u(0u, row, 0u); (index.z < origin.z + 4u) & isWanted(p.shape, index); index.z++) {
      finish(index, four.x);
      four = four.yzwx;
    }
  }
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let side = 4u * QUADS;
  let corner = unflatten(groupNumber(group), vec3u(p.shape.size.x, (p.shape.size.yz + side - 1u) / side)) * vec3u(1u, side, side);
  if (!isWanted(p.shape, vec3u(corner.x, min(corner.y + side, p.shape.size.y) - 1u, corner.z))) { return; }
  let range = termRange(p.shape, corner.yz, corner.yz + side - 1u);
  let near = vec2u(source(corner, 0u, lane / 8u), source(corner, 1u, lane % 8u));
  let far = vec2u(source(corner, 0u, lane / 8u + 8u), source(corner, 1u, lane % 8u + 8u));
  var total = Tile();
  for (var first = range.x & ~3u; first < range.y; first += RUN) {
    let run = sumRun(corner, near, far, first, min(first + RUN, range.y), lane);
    total.a = plus(total.a, run.a);
    if (WIDE) { total = Tile(total.a, plus(total.b, run.b), plus(total.c, run.c), plus(total.d, run.d)); }
  }
  for (var k = 0u; k < select(1u, 4u, WIDE); k++) {
    finishBlock(corner + 4u * vec3u(0u, lane / 8u + k / 2u * 8u, lane % 8u + k % 2u * 8u), total.a);
    total = Tile(total.b, total.c, total.d, total.a);
  }
}
