// Jacobi rotations on symmetric tiles of order at most SIDE, a workgroup of TEAM lanes per tile, in workgroup memory.
// The tile a becomes q a qᵀ, and q is written out. Entries are scaled to about 1 beforehand.
// Views count (matrix, tile), and a tile's rows are `pitches` apart. Matrices that are not `unfinished` are skipped.

struct Parameters {
  a: View, q: View, unfinished: View,
  count: vec2u, pitches: vec2u,
  // Tiles in this range end with their two halves exchanged.
  exchanged: vec2i,
  order: u32, sweeps: u32,
  // If not 0, a sweep pairs only rows of different halves.
  across: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> tiles: array<Stored>;
@group(0) @binding(2) var<storage, read_write> turns: array<Stored>;
@group(0) @binding(3) var<storage, read> unfinished: array<f32>;

struct Rotation { sine: Real, halfTangent: Real }
struct Pair { x: Real, y: Real }

var<workgroup> a: array<Real, SIDE * SIDE>;
var<workgroup> q: array<Real, SIDE * SIDE>;
var<workgroup> rotations: array<Rotation, SIDE / 2u>;
var<workgroup> lastBusySweep: u32;

// A round-robin tournament: over `players` − 1 rounds, everyone meets everyone once.
fn opponents(table: u32, round: u32, players: u32) -> vec2u {
  if (p.across != 0u) { return vec2u(table, SIDE / 2u + (table + round) % (SIDE / 2u)); }
  let ring = players - 1u;
  let seats = vec2u(round + table, round + ring - table);
  let wrapped = select(seats, seats - ring, seats >= vec2u(ring));
  return vec2u(wrapped.x, select(wrapped.y, ring, table == 0u));
}

// Rutishauser's form: a small rotation makes only a small rounding error.
fn rotate(by: Rotation, x: Real, y: Real) -> Pair {
  return Pair(sub(x, mul(by.sine, add(y, mul(by.halfTangent, x)))), add(y, mul(by.sine, sub(x, mul(by.halfTangent, y)))));
}

// Finds the rotation that clears entry (i, j), and applies it to the 2×2 block on the diagonal.
fn annihilate(i: u32, j: u32, sweep: u32) -> Rotation {
  let off = a[i * SIDE + j];
  if (power(off) < NEGLIGIBLE) { return Rotation(ZERO, ZERO); }
  lastBusySweep = sweep;
  let gap = shifted(sub(a[j * SIDE + j], a[i * SIDE + i]), -1);
  let radius = root(add(mul(gap, gap), mul(off, off)));
  let tangent = div(off, add(gap, select(radius, neg(radius), isNegative(gap))));
  let cosine = inverseRoot(add(ONE, mul(tangent, tangent)));
  let sine = mul(tangent, cosine);
  a[i * SIDE + i] = sub(a[i * SIDE + i], mul(tangent, off));
  a[j * SIDE + j] = add(a[j * SIDE + j], mul(tangent, off));
  a[i * SIDE + j] = ZERO;
  a[j * SIDE + i] = ZERO;
  return Rotation(sine, div(sine, add(ONE, cosine)));
}

fn rotateBlock(tables: vec2u, round: u32, players: u32) {
  let rows = opponents(tables.x, round, players) * SIDE;
  let columns = opponents(tables.y, round, players);
  let k = rows.xxyy + columns.xyxy;
  let down = rotations[tables.x];
  let first = rotate(down, q[k.x], q[k.z]);
  let second = rotate(down, q[k.y], q[k.w]);
  q[k.x] = first.x; q[k.y] = second.x; q[k.z] = first.y; q[k.w] = second.y;
  if (tables.x == tables.y) { return; }
  let across = rotations[tables.y];
  let near = rotate(down, a[k.x], a[k.z]);
  let far = rotate(down, a[k.y], a[k.w]);
  let top = rotate(across, near.x, far.x);
  let bottom = rotate(across, near.y, far.y);
  a[k.x] = top.x; a[k.y] = top.y; a[k.z] = bottom.x; a[k.w] = bottom.y;
}

@compute @workgroup_size(TEAM)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let tile = unflatten(groupNumber(group), vec3u(p.count, 1u));
  if (tile.x >= p.count.x || unfinished[at(p.unfinished, tile)] == 0.0) { return; }
  let tables = (p.order + 1u) / 2u;
  let players = 2u * tables;
  for (var k = lane; k < players * SIDE; k += TEAM) {
    let row = max(k / SIDE, k % SIDE);
    let column = min(k / SIDE, k % SIDE);
    a[k] = ZERO;
    if (row < p.order) { a[k] = load(tiles[at(p.a, tile) + row * p.pitches.x + column]); }
    q[k] = select(ZERO, ONE, row == column);
  }
  workgroupBarrier();
  for (var sweep = 1u; sweep <= p.sweeps; sweep++) {
    for (var round = 0u; round < select(players - 1u, tables, p.across != 0u); round++) {
      if (lane < tables) {
        let pair = opponents(lane, round, players);
        rotations[lane] = annihilate(pair.x, pair.y, sweep);
      }
      workgroupBarrier();
      for (var k = lane; k < tables * tables; k += TEAM) { rotateBlock(vec2u(k / tables, k % tables), round, players); }
      workgroupBarrier();
    }
    if (workgroupUniformLoad(&lastBusySweep) != sweep) { break; }
  }
  let flip = select(0u, SIDE / 2u, (i32(tile.y) >= p.exchanged.x) & (i32(tile.y) < p.exchanged.y));
  for (var k = lane; k < p.order * SIDE; k += TEAM) {
    let row = (k / SIDE) ^ flip;
    let column = k % SIDE;
    if (column < p.order) {
      tiles[at(p.a, tile) + row * p.pitches.x + (column ^ flip)] = store(a[k]);
      turns[at(p.q, tile) + row * p.pitches.y + column] = store(q[k]);
    }
  }
}
