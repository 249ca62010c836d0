// The twin of classify.c and arc.c. The first two arguments are the arc's shoulder and apex.
const float VISIBLE_BLEND = 0.03, LEAST_CREASE = 1e-3, LEAST_REMOVAL = 1.4, MOST_REMOVAL = 2.0;
const int CHORDS = 4;

struct Triplet { vec3 foot, inward, across, outward; float opening; };
struct Effect { vec3 move, swell; uint set; };

float fade(float x) { return x < 1.0 ? (1.0 - x) * (1.0 - x) * (1.0 + x / 2.0) : 0.0; }

vec3 conic(vec3 control, vec3 end, float weight, float t) {
    float middle = 2.0 * weight * t * (1.0 - t), last = t * t;
    return (control * middle + end * last) / ((1.0 - t) * (1.0 - t) + middle + last);
}

vec3 half_arc(vec3 shoulder, vec3 apex, vec3 end, float weight, float share) {
    vec3 control = mix(apex, end, 1.0 / (1.0 + weight)) - shoulder;
    weight = sqrt((1.0 + weight) / 2.0);
    end -= shoulder;
    float lengths[CHORDS];
    float left = 0.0;
    vec3 previous = vec3(0.0);
    for (int i = 0; i < CHORDS; i++) {
        vec3 point = conic(control, end, weight, float(i + 1) / float(CHORDS));
        lengths[i] = distance(previous, point);
        left += lengths[i];
        previous = point;
    }
    left *= share;
    float t = 0.0;
    for (int i = 0; i < CHORDS; i++) {
        t += clamp(left / max(lengths[i], 1e-30), 0.0, 1.0) / float(CHORDS);
        left -= lengths[i];
    }
    return shoulder + conic(control, end, weight, t);
}

float overlap_depth(Side side, vec3 foot, vec3 inward) {
    float depth = 1e30, leaving = -dot(side.plane_normal, inward);
    if (leaving > 1e-6)
        depth = (dot(side.plane_normal, foot) - side.plane_offset) / leaving;
    vec3 start = side.to_box * vec4(foot, 1.0), speed = mat3(side.to_box) * inward;
    vec3 room = max(1.0 - mix(start, -start, lessThan(speed, vec3(0.0))), 0.01);
    vec3 depths = room / max(abs(speed), 1e-20);
    return min(min(depth, depths.x), min(depths.y, depths.z));
}

bool fold(Side side, Triplet at, float depth, out vec3 move) {
    move = vec3(0.0);
    float approach = max(-dot(at.inward, at.across), 0.05);
    float crease = min(-at.opening / 2.0 / approach, side.reach / LEAST_REMOVAL);
    if (!(depth < MOST_REMOVAL * crease) || crease < LEAST_CREASE * side.radius)
        return false;
    float removal = min(max(overlap_depth(side, at.foot, at.inward), LEAST_REMOVAL * crease),
                        min(MOST_REMOVAL * crease, side.reach));
    if (!(depth < removal))
        return false;
    vec2 shape = uintBitsToFloat(arguments[0].xy);
    vec3 in_between = at.across * (at.opening / 2.0);
    vec3 shoulder = in_between + at.outward * (shape.x * crease);
    vec3 apex = in_between + at.outward * (shape.y * crease);
    float weight = (removal / crease - shape.x) / (shape.x - shape.y);
    move = half_arc(shoulder, apex, at.inward * removal, weight, depth / removal) -
           at.inward * depth;
    return true;
}

float band_share(Side side, float depth, float width) {
    width = min(width * side.radius, side.reach);
    return depth < width ? fade(depth / width) : 0.0;
}

vec3 swell(Side side, vec3 foot, vec3 inward, float depth) {
    float x = depth / side.swell_reach;
    vec3 lever = reject(foot - side.pivot, inward);
    return mix(lever, mat3(side.to_other) * lever, fade(x) / 2.0) * (1.0 - x * x) * (1.0 - x * x);
}

Effect follow_link(Side side, Link link, vec3 position) {
    Triplet at = Triplet(link.foot, link.inward, vec3(0.0), vec3(0.0), 0.0);
    vec3 blend = vec3(0.0);
    float share = band_share(side, link.depth, 1.1 * sqrt(abs(2.0 * side.twist)));
    if (share > 0.0) {
        float angle = side.twist * share / 2.0;
        vec4 twist = unit_quat(vec4(side.twist_axis * sin(angle), cos(angle)));
        vec3 lever = position - side.pivot;
        blend = rotate(twist, lever) - lever;
        at.foot = side.pivot + rotate(twist, at.foot - side.pivot);
        at.inward = rotate(twist, at.inward);
    }
    vec3 other_inward = -(mat3(side.to_other) * at.inward);
    vec3 gap = side.to_other * vec4(at.foot, 1.0) - at.foot;
    at.across = unit(other_inward - at.inward);
    at.outward = (at.inward + other_inward) / 2.0;
    at.opening = side.is_hinge ? dot(gap, at.across) : 0.0;
    at.opening *= at.opening > 0.0 ? link.openness : 1.0;

    vec3 slide = gap - at.across * at.opening;
    float width = 2.0 * sqrt(2.0 * side.share * length(slide) / side.radius);
    share = band_share(side, link.depth, width);
    blend += slide * (share * side.share);
    bool is_visible = length(blend) > VISIBLE_BLEND * side.radius;
    Effect made = Effect(blend, vec3(0.0), is_visible ? BLENDED : RIGID);
    if (side.is_hinge)
        made.swell = swell(side, at.foot, at.inward, link.depth);
    vec3 to_arc;
    if (fold(side, at, link.depth, to_arc)) {
        made.move += to_arc;
        made.set = REAR;
    }
    return made;
}

void classify(uint s) {
    Site site = site_at(s);
    vec3 rigid = part_matrix(site.part) * vec4(site.rest, 1.0), position = rigid;
    uint set = RIGID;
    bool moved = site.cut != NONE;
    for (uint i = rest_item(SITE_FIRST_LINKS, s); i < rest_item(SITE_FIRST_LINKS, s + 1u); i++) {
        uint l = rest_item(SITE_LINKS, i);
        Link link = link_at(l);
        Side side = side_at(link.side);
        Effect made = Effect(vec3(0.0), vec3(0.0), RIGID);
        if (link.depth < side.reach)
            made = follow_link(side, link, site.rest);
        else if (link.depth < side.swell_reach)
            made.swell = swell(side, link.foot, link.inward, link.depth);
        mat3 matrix = mat3(part_matrix(side.part));
        vec3 move = matrix * made.move;
        store(of_link(l, MOVE), move);
        store(of_link(l, SWELL), matrix * made.swell);
        position += move;
        moved = moved || dot(move, move) > 0.0;
        set = set == REAR || made.set == RIGID ? set : made.set;
    }
    store(of_site(s, POSITION), position);
    store(of_site(s, RIGID_POSITION), rigid);
    work[of_site(s, SET)] = set;
    work[of_site(s, MOVED)] = uint(moved);
}
