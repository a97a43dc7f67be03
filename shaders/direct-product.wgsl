// out = alpha a bᵀ + beta out for small or skinny shapes. An entry has one invocation, or if SHARED a team of them.
// Terms are summed in runs, so that errors do not pile up. In soft float the sum is rounded to a double only once.
// LEFT and RIGHT name the operands' arrays: `out` for one that is another part of out's buffer.

struct Parameters {
  out: View, a: View, b: View, shape: Shape,
  // The lanes of a team, and the distance between them in the workgroup. Both are powers of two.
  team: vec2u,
}

@group(0) @binding(0) var<uniform> p: Parameters;
@group(0) @binding(1) var<storage, read_write> out: array<Stored>;
@group(0) @binding(2) var<storage, read> inputA: array<Stored>;
@group(0) @binding(3) var<storage, read> inputB: array<Stored>;

const RUN = 32u;

var<workgroup> shares: array<Real, LANES>;

// The first member gets the sum, which is made in a fixed order so that results repeat.
fn teamSum(share: Real, member: u32, lane: u32) -> Real {
  var sum = share;
  for (var reach = p.team.x / 2u; reach > 0u; reach /= 2u) {
    if ((member >= reach) & (member < 2u * reach)) { shares[lane] = sum; }
    workgroupBarrier();
    if (member < reach) { sum = add(sum, shares[lane + reach * p.team.y]); }
  }
  return sum;
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let team = select(vec2u(1u), p.team, SHARED);
  let member = lane / team.y % team.x;
  let entry = lane / (team.x * team.y) * team.y + lane % team.y;
  let index = unflatten(groupNumber(group) * (LANES / team.x) + entry, p.shape.size);
  let wanted = isWanted(p.shape, index);
  let range = select(vec2u(), termRange(p.shape, index.yz, index.yz), wanted);
  let strides = vec2u(p.a.w, p.b.w) * team.x;
  var places = vec2u(at(p.a, vec3u(index.xy, range.x + member)), at(p.b, vec3u(index.xz, range.x + member)));
  var sum = ZERO;
  for (var k = range.x + member; k < range.y; ) {
    var run = hold(ZERO);
    for (let end = min(range.y, k + RUN * team.x); k < end; k += team.x) {
      run = subtractProduct(run, load(LEFT[places.x]), load(RIGHT[places.y]));
      places += strides;
    }
    sum = sub(sum, resume(run));
  }
  if (SHARED) { sum = teamSum(sum, member, lane); }
  if (wanted & (member == 0u)) {
    let place = at(p.out, index);
    out[place] = store(blend(p.shape, sum, load(out[place])));
  }
}
