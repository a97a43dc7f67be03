// gram(i, j) += tr(Aᵢ p Aⱼ q) for sparse pieces, summed over pairs of entries in soft float.
//
// A workgroup owns row i, so no two write one entry. `plan` begins with a (row, first visit, end) for each workgroup.
// A visit is (first entry, end) of one of the row's pieces and (first piece, end) of its partners in the same block,
// which the lanes share out. A table has (owner, first entry) for each piece, then (block, row << 16 | column) for each
// entry. Values count both triangles, so those on the diagonal come halved. The sum is linear in p and in q, which may
// therefore come one window at a time. A window is (first position, count).

struct Parameters {
  gram: View, p: View, q: View, ownValues: View, partnerValues: View,
  gramRows: vec2u, pWindow: vec2u, qWindow: vec2u,
  // Where the entries begin in the two tables.
  firstEntries: vec2u,
  order: u32, tasks: u32,
  // 2 if p is q, which makes the four terms of a pair equal in twos. Otherwise 4.
  terms: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> gram: array<Stored>;
@group(0) @binding(2) var<storage, read> left: array<Stored>;
@group(0) @binding(3) var<storage, read> right: array<Stored>;
@group(0) @binding(4) var<storage, read> ownValues: array<Stored>;
@group(0) @binding(5) var<storage, read> partnerValues: array<Stored>;
@group(0) @binding(6) var<storage, read> plan: array<vec4u>;
@group(0) @binding(7) var<storage, read> ownTable: array<vec2u>;
@group(0) @binding(8) var<storage, read> partnerTable: array<vec2u>;

fn leftEntry(position: u32) -> Real {
  if (position - p.pWindow.x >= p.pWindow.y) { return ZERO; }
  return load(left[p.p.x + position - p.pWindow.x]);
}

fn rightEntry(position: u32) -> Real {
  if (position - p.qWindow.x >= p.qWindow.y) { return ZERO; }
  return load(right[p.q.x + position - p.qWindow.x]);
}

// For blocks of order 1 with whole values and no q: the block's weight.
fn weight(own: vec2u, partner: vec2u) -> Real { return leftEntry(own.x); }

// p(r, s) q(c, t) + p(r, t) q(c, s) + p(c, s) q(r, t) + p(c, t) q(r, s), without computing equal terms twice.
fn trace(own: vec2u, partner: vec2u) -> Real {
  var rows = (own.x * p.order + vec2u(own.y >> 16u, own.y & 0xffffu)) * p.order;
  var columns = vec2u(partner.y >> 16u, partner.y & 0xffffu);
  let turns = select(vec2u(p.terms / 2u, 2u), vec2u(1u), vec2(rows.x == rows.y, columns.x == columns.y));
  var sum = ZERO;
  for (var k = 0u; k < turns.x * turns.y; k++) {
    sum = add(sum, mul(leftEntry(rows.x + columns.x), rightEntry(rows.y + columns.y)));
    columns = columns.yx;
    rows = select(rows, rows.yx, k + 1u == turns.y);
  }
  return shifted(sum, 4 - i32(turns.x + turns.y));
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  if (groupNumber(group) >= p.tasks) { return; }
  let task = plan[groupNumber(group)];
  let row = task.x - p.gramRows.x;
  if (row >= p.gramRows.y) { return; }
  for (var number = task.y; number < task.z; number++) {
    let visit = plan[number];
    for (var piece = visit.z + lane; piece < visit.w; piece += LANES) {
      let partner = partnerTable[piece];
      let end = partnerTable[piece + 1u].y;
      let place = at(p.gram, vec3u(0u, row, partner.x));
      var sum = load(gram[place]);
      for (var f = partner.y; f < end; f++) {
        let position = partnerTable[p.firstEntries.y + f];
        let value = load(partnerValues[p.partnerValues.x + f]);
        for (var e = visit.x; e < visit.y; e++) {
          let values = mul(value, load(ownValues[p.ownValues.x + e]));
          sum = add(sum, mul(values, PAIR(ownTable[p.firstEntries.x + e], position)));
        }
      }
      gram[place] = store(sum);
    }
    storageBarrier();
  }
}
