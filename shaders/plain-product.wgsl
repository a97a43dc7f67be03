// out = alpha a bᵀ + beta out in plain f32, in one dispatch. Nothing here is exact.
// A workgroup is 8×8 invocations, and each takes 4×4 entries, or four such blocks if WIDE. Terms are summed in runs,
// which keeps rounding errors from piling up. Operands pass through workgroup memory, STAGE terms at a time.
// A plain-*.wgsl file supplies the other bindings, `leftTerms`, `rightTerms` and `finish`.

const RUN = 32u;
const STAGE = 16u;
// A workgroup's rows, and its columns, in fours.
const QUADS = select(8u, 16u, WIDE);

// The place after each quad's terms spreads the quads over the memory banks.
var<workgroup> staged: array<array<array<vec4f, STAGE + 1u>, QUADS>, 2>;

struct Block { a: vec4f, b: vec4f, c: vec4f, d: vec4f }
struct Tile { a: Block, b: Block, c: Block, d: Block }

fn line(sum: vec4f, x: f32, y: vec4f) -> vec4f {
  return vec4f(fma(x, y.x, sum.x), fma(x, y.y, sum.y), fma(x, y.z, sum.z), fma(x, y.w, sum.w));
}

fn outer(sum: Block, x: vec4f, y: vec4f) -> Block {
  return Block(line(sum.a, x.x, y), line(sum.b, x.y, y), line(sum.c, x.z, y), line(sum.d, x.w, y));
}

fn plus(x: Block, y: Block) -> Block { return Block(x.a + y.a, x.b + y.b, x.c + y.c, x.d + y.d); }

// Neighbouring lanes take neighbouring addresses, whichever way the operand lies.
fn assignment(number: u32, isAlongTerms: bool) -> vec2u {
  return select(vec2u(number % QUADS, number / QUADS), vec2u(number / STAGE, number % STAGE), isAlongTerms);
}

// Terms from `end` on are zero.
fn stage(corner: vec3u, first: u32, end: u32, lane: u32) {
  workgroupBarrier();
  for (var number = lane; number < QUADS * STAGE; number += LANES) {
    let x = assignment(number, liesAlongTerms().x);
    let y = assignment(number, liesAlongTerms().y);
    let k = first + vec2u(x.y, y.y);
    staged[0][x.x][x.y] = select(vec4f(), leftTerms(corner.x, corner.y + 4u * x.x, min(k.x, end - 1u)), k.x < end);
    staged[1][y.x][y.y] = select(vec4f(), rightTerms(corner.x, corner.z + 4u * y.x, min(k.y, end - 1u)), k.y < end);
  }
  workgroupBarrier();
}

// Four terms at a time, which share the work of finding them.
fn fourTerms(side: u32, quad: u32, k: u32) -> Block {
  let x = &staged[side][quad];
  return Block((*x)[k], (*x)[k + 1u], (*x)[k + 2u], (*x)[k + 3u]);
}

fn accumulate(sum: Block, x: Block, y: Block) -> Block {
  return outer(outer(outer(outer(sum, x.a, y.a), x.b, y.b), x.c, y.c), x.d, y.d);
}

fn sumRun(corner: vec3u, begin: u32, end: u32, lane: u32) -> Tile {
  let near = vec2u(lane / 8u, lane % 8u);
  let far = near + QUADS / 2u;
  var sum = Tile();
  for (var first = begin; first < end; first += STAGE) {
    stage(corner, first, end, lane);
    for (var k = 0u; k < STAGE; k += 4u) {
      let top = fourTerms(0u, near.x, k);
      let left = fourTerms(1u, near.y, k);
      sum.a = accumulate(sum.a, top, left);
      if (WIDE) {
        let bottom = fourTerms(0u, far.x, k);
        let right = fourTerms(1u, far.y, k);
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
  var total = Tile();
  for (var first = range.x; first < range.y; first += RUN) {
    let run = sumRun(corner, first, min(first + RUN, range.y), lane);
    total.a = plus(total.a, run.a);
    if (WIDE) { total = Tile(total.a, plus(total.b, run.b), plus(total.c, run.c), plus(total.d, run.d)); }
  }
  for (var k = 0u; k < select(1u, 4u, WIDE); k++) {
    finishBlock(corner + 4u * vec3u(0u, lane / 8u + k / 2u * 8u, lane % 8u + k % 2u * 8u), total.a);
    total = Tile(total.b, total.c, total.d, total.a);
  }
}
