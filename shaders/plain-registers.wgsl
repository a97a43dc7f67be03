// Every invocation of plain-product.wgsl reads its own operands from the planes of plain-planes.wgsl.

const STAGE = RUN;

fn stage(corner: vec3u, first: u32, end: u32, lane: u32) {}

fn source(corner: vec3u, side: u32, quad: u32) -> u32 { return firstSquare(side, corner.x, corner[side + 1u] + 4u * quad); }

fn fourTerms(side: u32, place: u32, first: u32, k: u32) -> Block {
  let x = planes[place + (first + k) / 2u];
  return Block(
    vec4f(x[0].x, x[1].x, x[2].x, x[3].x), vec4f(x[0].y, x[1].y, x[2].y, x[3].y),
    vec4f(x[0].z, x[1].z, x[2].z, x[3].z), vec4f(x[0].w, x[1].w, x[2].w, x[3].w));
}
