// The twin of volume.c. Sums are taken in chunks, and then over a boundary's chunks, so that they
// need no atomic floats and always come out the same.
const float FREE_SWELL = 0.03, SWELL_A_BEND = 0.35, MOST_SWELL = 0.3, SQUARE_TERM = 0.37;

float cone(vec3 apex, vec3 a, vec3 b, vec3 c) { return dot(a - apex, cross(b - a, c - a)); }

float cone_over_quad(vec3 apex, vec3 a, vec3 b, vec3 c, vec3 d) {
    return (cone(apex, a, b, c) + cone(apex, a, c, d) + cone(apex, a, b, d) +
            cone(apex, b, c, d)) / 2.0;
}

// Each tally is the change and the rate.
vec2 tally_link(uint l) {
    uint s = link_at(l).site;
    return vec2(dot(work_vec3(of_link(l, MOVE)), work_vec3(of_site(s, SWEEP))) / 6.0,
                dot(work_vec3(of_link(l, SWELL)), work_vec3(of_site(s, NORMAL))));
}

float wall(vec3 apex, uint part, uint from, uint to) {
    mat4x3 matrix = part_matrix(part);
    return cone_over_quad(apex, matrix * vec4(site_at(from).rest, 1.0),
                          matrix * vec4(site_at(to).rest, 1.0), position_of(to), position_of(from));
}

vec2 tally_segment(uint b, Segment segment) {
    Hinge hinge = hinge_at(b);
    vec3 apex = part_matrix(hinge.parent.part) * vec4(hinge.parent.pivot, 1.0);
    uvec2 steps = uvec2(steps_of(segment.cuts.x), steps_of(segment.cuts.y));
    uvec2 lasts = segment.sites + min(steps, 1u), done = uvec2(0u);
    float change = wall(apex, hinge.parent.part, segment.sites.y, segment.sites.x) +
                   wall(apex, side_at(2u * b + 1u).part, lasts.x, lasts.y);
    if (steps.x + steps.y == 0u)
        return vec2(change, 0.0);
    vec3 area = vec3(0.0);
    for (uint k = 0u; k < steps.x + steps.y; k++) {
        uvec3 corners = zip(steps, segment.sites, done);
        vec3 a = position_of(corners.x);
        vec3 normal = cross(position_of(corners.y) - a, position_of(corners.z) - a);
        change += dot(a - apex, normal);
        area += normal;
    }
    vec3 start, end;
    cut_levers(hinge, cut_at(steps.x > 0u ? segment.cuts.x : segment.cuts.y), start, end);
    return vec2(change, 1.5 * dot(mat3(part_matrix(hinge.parent.part)) * (start + end), area));
}

// A chunk is a range of links, or with a boundary's number a range of its segments.
void tally_chunk(uint chunk) {
    uint b = rest_item(CHUNKS, 3u * chunk);
    vec2 sum = vec2(0.0);
    for (uint i = rest_item(CHUNKS, 3u * chunk + 1u); i < rest_item(CHUNKS, 3u * chunk + 2u); i++)
        if (b == NONE)
            sum += tally_link(i);
        else
            sum += tally_segment(b, segment_at(rest_item(BOUNDARY_SEGMENTS, i)));
    work[rest[TALLIES] + 2u * chunk] = floatBitsToUint(sum.x);
    work[rest[TALLIES] + 2u * chunk + 1u] = floatBitsToUint(sum.y);
}

void find_amount(uint b) {
    vec2 sum = vec2(0.0);
    for (uint c = rest_item(FIRST_CHUNKS, b); c < rest_item(FIRST_CHUNKS, b + 1u); c++)
        sum += vec2(work_float(rest[TALLIES] + 2u * c), work_float(rest[TALLIES] + 2u * c + 1u));
    Side side = side_at(2u * b);
    float most = min(FREE_SWELL + SWELL_A_BEND * length(hinge_at(b).swing.xyz), MOST_SWELL);
    float linear = 0.0;
    if (side.is_hinge && side.reach > 0.0 && abs(sum.y) > abs(sum.x) * 1e-3)
        linear = clamp(-sum.x / sum.y, -most, most);
    float amount = 2.0 * linear / (1.0 + sqrt(1.0 + 4.0 * SQUARE_TERM * linear));
    work[rest[AMOUNTS] + b] = floatBitsToUint(amount);
}

void swell_site(uint s) {
    vec3 position = position_of(s);
    for (uint i = rest_item(SITE_FIRST_LINKS, s); i < rest_item(SITE_FIRST_LINKS, s + 1u); i++) {
        uint l = rest_item(SITE_LINKS, i);
        position += work_vec3(of_link(l, SWELL)) * work_float(rest[AMOUNTS] + link_at(l).side / 2u);
    }
    store(of_site(s, POSITION), position);
}
