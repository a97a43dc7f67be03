// Multiplies the planes of split.wgsl, an 8×8 tile per invocation. A fetch-*.wgsl file supplies the entry point,
// `stage`, `leftRows` and `rightRows`; a terms-*.wgsl file supplies the arithmetic and says why it is exact.
//
// `sums` is [plane][row][column] in f32, padded to whole tiles. If EXACT, they are reduced by the plane's modulus
// before they can overflow. Otherwise they go to memory every 256 terms, which keeps rounding errors from piling up.

struct Parameters {
  shape: Shape,
  // Tiles of the result, and tiles that the left and right planes hold, which may be more.
  tiles: vec2u, held: vec2u,
  steps: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> sums: array<vec4f>;
@group(0) @binding(2) var<storage, read> left: array<Step>;
@group(0) @binding(3) var<storage, read> right: array<Step>;
@group(0) @binding(4) var<uniform> moduli: Moduli;

struct Rows { a: Step, b: Step, c: Step, d: Step }
struct Block { a: Sums, b: Sums, c: Sums, d: Sums }

fn line(x: Step, y: Rows) -> Sums { return Sums(inner(x, y.a), inner(x, y.b), inner(x, y.c), inner(x, y.d)); }

fn accumulate(sum: Block, x: Rows, y: Rows) -> Block {
  return Block(sum.a + line(x.a, y), sum.b + line(x.b, y), sum.c + line(x.c, y), sum.d + line(x.d, y));
}

fn reducedBlock(x: Block, value: f32, inverse: f32) -> Block {
  return Block(reduced(x.a, value, inverse), reduced(x.b, value, inverse), reduced(x.c, value, inverse), reduced(x.d, value, inverse));
}

fn put(place: u32, x: Sums, adds: bool) {
  var sum = vec4f(x);
  if (adds) { sum += sums[place]; }
  sums[place] = sum;
}

fn putBlock(place: u32, x: Block, adds: bool) {
  let stride = 2u * p.tiles.y;
  put(place, x.a, adds);
  put(place + stride, x.b, adds);
  put(place + 2u * stride, x.c, adds);
  put(place + 3u * stride, x.d, adds);
}

fn planeCount() -> u32 { return p.shape.size.x * moduli.count; }

// Where a tile's row and column begin in the left and right planes.
fn origins(plane: u32, tile: vec2u) -> vec2u { return (plane * p.held + min(tile, p.held - 1u)) * p.steps * 8u; }

fn leftFromMemory(place: u32) -> Rows { return Rows(left[place], left[place + 1u], left[place + 2u], left[place + 3u]); }
fn rightFromMemory(place: u32) -> Rows { return Rows(right[place], right[place + 1u], right[place + 2u], right[place + 3u]); }

// The steps that matter to the tiles from `first` to `last`.
fn stepRange(first: vec2u, last: vec2u) -> vec2u {
  let terms = 4u * QUADS_PER_STEP;
  return (termRange(p.shape, 8u * first, 8u * last + 7u) + vec2u(0u, terms - 1u)) / terms;
}

// Takes columns of tiles from both ends in turn, so that any stretch of a triangular result has equal work.
fn interleaved(column: u32, count: u32) -> u32 { return select(column / 2u, count - 1u - column / 2u, column % 2u == 1u); }

fn multiplyTile(plane: u32, tile: vec2u, range: vec2u, lane: u32) {
  let origin = origins(plane, tile);
  let value = moduli.list[plane % moduli.count].value;
  let inverse = moduli.list[plane % moduli.count].inverse;
  let place = (plane * p.tiles.x + tile.x) * 16u * p.tiles.y + 2u * tile.y;
  var topLeft = Block();
  var topRight = Block();
  var bottomLeft = Block();
  var bottomRight = Block();
  var step = range.x;
  for (var adds = false; ; adds = true) {
    let pause = min(range.y, step + select(64u, p.steps, EXACT));
    while (step < pause) {
      for (let end = min(pause, step + select(64u, EXACT_STEPS, EXACT)); step < end; step++) {
        stage(plane, tile, step, step - range.x, lane);
        let here = origin + 8u * step;
        let near = rightRows(here.y, 0u, step - range.x, lane);
        let far = rightRows(here.y, 4u, step - range.x, lane);
        let top = leftRows(here.x, 0u, step - range.x, lane);
        topLeft = accumulate(topLeft, top, near);
        topRight = accumulate(topRight, top, far);
        let bottom = leftRows(here.x, 4u, step - range.x, lane);
        bottomLeft = accumulate(bottomLeft, bottom, near);
        bottomRight = accumulate(bottomRight, bottom, far);
      }
      if (EXACT) {
        topLeft = reducedBlock(topLeft, value, inverse);
        topRight = reducedBlock(topRight, value, inverse);
        bottomLeft = reducedBlock(bottomLeft, value, inverse);
        bottomRight = reducedBlock(bottomRight, value, inverse);
      }
    }
    if (all(tile < p.tiles)) {
      putBlock(place, topLeft, adds & !EXACT);
      putBlock(place + 1u, topRight, adds & !EXACT);
      putBlock(place + 8u * p.tiles.y, bottomLeft, adds & !EXACT);
      putBlock(place + 8u * p.tiles.y + 1u, bottomRight, adds & !EXACT);
    }
    if (EXACT || step >= range.y) { break; }
    topLeft = Block();
    topRight = Block();
    bottomLeft = Block();
    bottomRight = Block();
  }
}
