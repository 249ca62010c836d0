// The data of deform/patch/patcher.h as words, and what several stages share. The other
// patch_*.glsl are twins of the files in that folder, whose comments explain the method. Where the
// C code adds to a site from its links or triangles, a shader gathers them for the site.
layout(std430, binding = 0) readonly buffer Rest { uint rest[]; };
layout(std430, binding = 1) readonly buffer Pose { uint pose[]; };
layout(std430, binding = 2) buffer Work { uint work[]; };
layout(std430, binding = 3) writeonly buffer Result { uint result[]; };

// The first words of `rest` say where each array starts, in the order of patch_layout.c.
const int SITES = 0, LINKS = 1, SITE_FIRST_LINKS = 2, SITE_LINKS = 3, FIRST_FANS = 4, FANS = 5,
          CUTS = 6, SEGMENTS = 7, BOUNDARY_SEGMENTS = 8, VERTICES = 9, TRIANGLES = 10, SLOTS = 11,
          CHUNKS = 12, FIRST_CHUNKS = 13;
const int HINGES = 14; // in `pose`, after the placements
const int LINK_WORK = 15, STEPS = 16, TALLIES = 17, AMOUNTS = 18; // in `work`, after the sites'
const int INDICES = 19; // in `result`, after the vertices

const uint NONE = 0xffffffffu;
const uint UNUSED = 0u, RIGID = 1u, EXTRA = 2u, REPLACED = 3u, OPENING = 4u, FRONT = 5u,
           IN_BETWEEN = 6u, REAR = 7u, BLENDED = 8u;

uint rest_item(int array, uint index) { return rest[rest[array] + index]; }
float rest_float(uint at) { return uintBitsToFloat(rest[at]); }
vec3 rest_vec3(uint at) { return uintBitsToFloat(uvec3(rest[at], rest[at + 1u], rest[at + 2u])); }
float pose_float(uint at) { return uintBitsToFloat(pose[at]); }
vec3 pose_vec3(uint at) { return uintBitsToFloat(uvec3(pose[at], pose[at + 1u], pose[at + 2u])); }
vec4 pose_quat(uint at) { return vec4(pose_vec3(at), pose_float(at + 3u)); }
mat4x3 pose_affine(uint at) {
    return mat4x3(pose_vec3(at), pose_vec3(at + 3u), pose_vec3(at + 6u), pose_vec3(at + 9u));
}
float work_float(uint at) { return uintBitsToFloat(work[at]); }
vec3 work_vec3(uint at) { return uintBitsToFloat(uvec3(work[at], work[at + 1u], work[at + 2u])); }
void store(uint at, vec3 value) {
    uvec3 bits = floatBitsToUint(value);
    work[at] = bits.x;
    work[at + 1u] = bits.y;
    work[at + 2u] = bits.z;
}

struct Site { vec3 rest; uint part; vec3 normal; uint cut; };
Site site_at(uint s) {
    uint at = rest[SITES] + 8u * s;
    return Site(rest_vec3(at), rest[at + 3u], rest_vec3(at + 4u), rest[at + 7u]);
}

struct Link { vec3 foot; float depth; vec3 inward; float openness; uint side, site; };
Link link_at(uint l) {
    uint at = rest[LINKS] + 10u * l;
    return Link(rest_vec3(at), rest_float(at + 3u), rest_vec3(at + 4u), rest_float(at + 7u),
                rest[at + 8u], rest[at + 9u]);
}

struct Cut { uint site, capacity, boundary; vec3 across; };
Cut cut_at(uint c) {
    uint at = rest[CUTS] + 6u * c;
    return Cut(rest[at], rest[at + 1u], rest[at + 2u], rest_vec3(at + 3u));
}

struct Segment { uvec2 cuts, sites, vertices; };
Segment segment_at(uint s) {
    uint at = rest[SEGMENTS] + 7u * s;
    return Segment(uvec2(rest[at], rest[at + 1u]), uvec2(rest[at + 2u], rest[at + 3u]),
                   uvec2(rest[at + 4u], rest[at + 5u]));
}

uint vertex_site(uint v) { return rest_item(VERTICES, 4u * v + 3u); }
vec3 vertex_normal(uint v) { return rest_vec3(rest[VERTICES] + 4u * v); }

struct Side {
    mat4x3 to_other, to_box;
    vec3 plane_normal;
    float plane_offset;
    vec3 pivot;
    float radius;
    vec3 twist_axis;
    float twist, share, reach, swell_reach;
    uint part;
    bool is_hinge;
};
Side side_at(uint side) {
    uint at = rest[HINGES] + 91u * (side / 2u) + 41u * (side % 2u);
    return Side(pose_affine(at), pose_affine(at + 12u), pose_vec3(at + 24u), pose_float(at + 27u),
                pose_vec3(at + 28u), pose_float(at + 31u), pose_vec3(at + 32u),
                pose_float(at + 35u), pose_float(at + 36u), pose_float(at + 37u),
                pose_float(at + 38u), pose[at + 39u], pose[at + 40u] != 0u);
}

struct Hinge { Side parent; vec4 parent_twist, swing; float spacing; };
Hinge hinge_at(uint b) {
    uint at = rest[HINGES] + 91u * b;
    return Hinge(side_at(2u * b), pose_quat(at + 82u), pose_quat(at + 86u), pose_float(at + 90u));
}

mat4x3 part_matrix(uint part) { return pose_affine(25u * part); }
vec4 part_rotation(uint part) { return pose_quat(25u * part + 12u); }

// A site's words in `work`. RIM is its set once the Replaced ones are known.
const uint POSITION = 0u, RIGID_POSITION = 3u, NORMAL = 6u, SWEEP = 9u, SET = 12u, MOVED = 13u,
           RIM = 14u, IS_BENT = 15u;
uint of_site(uint s, uint field) { return 16u * s + field; }
vec3 position_of(uint s) { return work_vec3(of_site(s, POSITION)); }

const uint MOVE = 0u, SWELL = 3u;
uint of_link(uint l, uint field) { return rest[LINK_WORK] + 6u * l + field; }

uint steps_of(uint cut) { return cut == NONE ? 0u : work[rest[STEPS] + cut]; }

vec3 unit(vec3 v) {
    float size = length(v);
    return size > 1e-18 ? v / size : vec3(0.0);
}
vec3 reject(vec3 v, vec3 axis) { return v - axis * dot(v, axis); }
vec3 rotate(vec4 q, vec3 v) {
    vec3 twice = 2.0 * cross(q.xyz, v);
    return v + twice * q.w + cross(q.xyz, twice);
}
vec4 unit_quat(vec4 q) {
    float size = length(q);
    return size > 1e-18 ? q / size : vec4(0.0, 0.0, 0.0, 1.0);
}

void cut_levers(Hinge hinge, Cut cut, out vec3 start, out vec3 end) {
    vec3 lever = site_at(cut.site).rest - hinge.parent.pivot;
    start = rotate(hinge.parent_twist, reject(lever, cut.across));
    end = rotate(hinge.swing, start);
}

uint arc_point(uint k, uint steps) { return k == 0u ? 0u : k == steps ? 1u : k + 1u; }

// The next triangle between two arcs, of steps.x + steps.y in all.
uvec3 zip(uvec2 steps, uvec2 firsts, inout uvec2 done) {
    uvec2 last = firsts + uvec2(arc_point(done.x, steps.x), arc_point(done.y, steps.y));
    bool second = (2u * done.x + 1u) * steps.y >= (2u * done.y + 1u) * steps.x;
    done += second ? uvec2(0u, 1u) : uvec2(1u, 0u);
    return uvec3(last.y, last.x,
                 second ? firsts.y + arc_point(done.y, steps.y)
                        : firsts.x + arc_point(done.x, steps.x));
}
