// Passes the operands of plain-product.wgsl through workgroup memory, by `leftTerms` and `rightTerms`.

const STAGE = 16u;

// The place after each quad's terms spreads the quads over the memory banks.
var<workgroup> staged: array<array<array<vec4f, STAGE + 1u>, QUADS>, 2>;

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

fn source(corner: vec3u, side: u32, quad: u32) -> u32 { return quad; }

// Four terms at a time, which share the work of finding them.
fn fourTerms(side: u32, quad: u32, first: u32, k: u32) -> Block {
  let x = &staged[side][quad];
  return Block((*x)[k], (*x)[k + 1u], (*x)[k + 2u], (*x)[k + 3u]);
}
