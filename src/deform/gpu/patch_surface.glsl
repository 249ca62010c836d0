// The twin of bends.c, normals.c and triangulate.c.
// The set of a site that a triangle has; a merged copy has it in the site before.
uint set_of(uint s, uint field) {
    return work[of_site(s - uint(work[of_site(s, SET)] == UNUSED), field)];
}

// `mark` for a rigid site next to one of the two sets, and otherwise its own set.
uint spread_set(uint s, uint field, uint a, uint b, uint mark) {
    uint set = work[of_site(s, field)], cut = site_at(s).cut;
    if (set != RIGID)
        return set;
    uint end = rest_item(FIRST_FANS, s + (cut == NONE ? 1u : 2u));
    for (uint i = 2u * rest_item(FIRST_FANS, s); i < 2u * end; i++) {
        uint other = set_of(rest_item(FANS, i), field);
        set = other == a || other == b ? mark : set;
    }
    return set;
}

void measure_bend(uint s) {
    vec3 position = position_of(s), rigid = work_vec3(of_site(s, RIGID_POSITION));
    vec3 normal = vec3(0.0), sweep = vec3(0.0);
    uint is_bent = work[of_site(s, MOVED)];
    for (uint i = rest_item(FIRST_FANS, s); i < rest_item(FIRST_FANS, s + 1u); i++) {
        uint b = rest_item(FANS, 2u * i), c = rest_item(FANS, 2u * i + 1u);
        vec3 to_b = position_of(b) - position, to_c = position_of(c) - position;
        vec3 was_b = work_vec3(of_site(b, RIGID_POSITION)) - rigid;
        vec3 was_c = work_vec3(of_site(c, RIGID_POSITION)) - rigid;
        normal += cross(to_b, to_c);
        sweep += cross(was_b, was_c) + cross(was_b + to_b, was_c + to_c);
        is_bent |= work[of_site(b, MOVED)] | work[of_site(c, MOVED)];
    }
    store(of_site(s, NORMAL), normal);
    store(of_site(s, SWEEP), sweep + normal);
    work[of_site(s, IS_BENT)] = is_bent;
    work[of_site(s, RIM)] = spread_set(s, SET, REAR, IN_BETWEEN, REPLACED);
}

vec4 qlerp(vec4 a, vec4 b, float t) { return unit_quat(mix(a, dot(a, b) < 0.0 ? -b : b, t)); }

vec4 adjusted(vec4 rigid, vec3 rest_normal, vec3 normal) {
    vec3 from = rotate(rigid, unit(rest_normal)), to = unit(normal);
    vec4 q = unit_quat(vec4(cross(from, to), 1.0 + dot(from, to)));
    return vec4(q.w * rigid.xyz + rigid.w * q.xyz + cross(q.xyz, rigid.xyz),
                q.w * rigid.w - dot(q.xyz, rigid.xyz));
}

vec3 normal_of(uint s) { return work_vec3(of_site(s, NORMAL)); }

vec4 merged_turn(uint s) {
    Site a = site_at(s), b = site_at(s + 1u);
    return adjusted(qlerp(part_rotation(a.part), part_rotation(b.part), 0.5), a.normal + b.normal,
                    normal_of(s) + normal_of(s + 1u));
}

vec4 opening_turn(uint s) {
    vec3 rest_normal = site_at(s).normal, normal = normal_of(s);
    for (uint i = rest_item(FIRST_FANS, s); i < rest_item(FIRST_FANS, s + 1u); i++) {
        uint next = rest_item(FANS, 2u * i);
        if (site_at(next).cut == NONE) {
            rest_normal += site_at(next).normal;
            normal += normal_of(next);
        }
    }
    return adjusted(part_rotation(site_at(s).part), rest_normal, normal);
}

vec4 turn_of(uint s) {
    Site site = site_at(s);
    vec4 rigid = part_rotation(site.part);
    if (site.cut == NONE)
        return work[of_site(s, IS_BENT)] != 0u ? adjusted(rigid, site.normal, normal_of(s)) : rigid;
    uint first = cut_at(site.cut).site, steps = steps_of(site.cut);
    if (steps == 0u)
        return merged_turn(first);
    float t = s - first < 2u ? float(s - first) : float(s - first - 1u) / float(steps);
    return qlerp(opening_turn(first), opening_turn(first + 1u), t);
}

void put(uint at, uvec3 words) {
    result[at] = words.x;
    result[at + 1u] = words.y;
    result[at + 2u] = words.z;
}

void write_vertex(uint v) {
    uint s = vertex_site(v), set = spread_set(s, RIM, REPLACED, OPENING, EXTRA), at = 11u * v;
    vec3 position = vec3(0.0), normal = vec3(0.0);
    vec4 turn = vec4(0.0);
    if (set != UNUSED) {
        position = position_of(s);
        turn = turn_of(s);
        normal = rotate(turn, vertex_normal(v));
    }
    put(at, floatBitsToUint(position));
    put(at + 3u, floatBitsToUint(normal));
    put(at + 6u, floatBitsToUint(turn.xyz));
    result[at + 9u] = floatBitsToUint(turn.w);
    result[at + 10u] = set;
}

// A child's copy that was merged gives way to the parent's, just before it.
uint stand_in(uint v) { return work[of_site(vertex_site(v), SET)] == UNUSED ? v - 1u : v; }

void put_triangle(uint at, uvec3 corners) {
    put(at, uvec3(stand_in(corners.x), stand_in(corners.y), stand_in(corners.z)));
}

uint capacity_of(uint cut) { return cut == NONE ? 0u : cut_at(cut).capacity; }

// The items are the parts' triangles, as many as the third argument says, and then the segments.
void triangulate(uint item) {
    uint at = rest[INDICES] + 3u * rest_item(SLOTS, item), triangle_count = arguments[0].z;
    if (item < triangle_count) {
        uint first = rest[TRIANGLES] + 3u * item;
        put_triangle(at, uvec3(rest[first], rest[first + 1u], rest[first + 2u]));
        return;
    }
    Segment segment = segment_at(item - triangle_count);
    uvec2 steps = uvec2(steps_of(segment.cuts.x), steps_of(segment.cuts.y)), done = uvec2(0u);
    for (uint k = 0u; k < capacity_of(segment.cuts.x) + capacity_of(segment.cuts.y); k++)
        if (k < steps.x + steps.y)
            put_triangle(at + 3u * k, zip(steps, segment.vertices, done));
        else
            put(at + 3u * k, uvec3(0u));
}
