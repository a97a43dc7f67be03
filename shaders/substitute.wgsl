// Replaces each row x of b by the solution of l x = b, for lower triangular l of order at most LEAF.
// This is true substitution, not a product with an inverse, so it is backward stable however ill conditioned l is.
// A workgroup takes rows of one matrix. A row's unknowns are dealt out to a team, and each is rounded once.

struct Parameters {
  b: View, l: View, size: vec3u,
  // A power of two, and at least 8 or the order.
  team: u32,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> b: array<Stored>;
@group(0) @binding(2) var<storage, read> l: array<Stored>;

// Unknown by unknown, for all the workgroup's rows.
var<workgroup> rest: array<Held, 8 * LEAF>;
// The last two unknowns of each row, so that a step needs one barrier.
var<workgroup> solved: array<array<Real, LANES>, 2>;
var<workgroup> reciprocals: array<Real, LEAF>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let order = p.size.z;
  let rows = LANES / p.team;
  let job = unflatten(groupNumber(group), vec3u(p.size.x, 1u, (p.size.y + rows - 1u) / rows));
  if (job.x >= p.size.x) { return; }
  let mine = lane % rows;
  let row = job.z * rows + mine;
  let end = select(0u, order, row < p.size.y);
  let first = at(p.b, vec3u(job.x, row, 0u));
  // The first of this lane's unknowns that is not yet solved.
  var next = lane / rows;
  if (lane < order) { reciprocals[lane] = reciprocal(load(l[at(p.l, vec3u(job.x, lane, lane))])); }
  for (var j = next; j < end; j += p.team) { rest[j * rows + mine] = hold(load(b[first + j * p.b.w])); }
  let stop = end * rows;
  let origin = at(p.l, vec3u(job.x, 0u, 0u));
  let down = p.team * p.l.z;
  workgroupBarrier();
  for (var k = 0u; k < order; k++) {
    if ((next == k) & (k < end)) {
      let x = store(mul(resume(rest[k * rows + mine]), reciprocals[k]));
      b[first + k * p.b.w] = x;
      solved[k % 2u][mine] = load(x);
      next += p.team;
    }
    workgroupBarrier();
    let x = solved[k % 2u][mine];
    var entry = origin + next * p.l.z + k * p.l.w;
    for (var place = next * rows + mine; place < stop; place += LANES) {
      rest[place] = subtractProduct(rest[place], x, load(l[entry]));
      entry += down;
    }
  }
}
