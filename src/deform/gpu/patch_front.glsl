// The twin of front.c.
const float LEAST_OPENING = 0.05;

float opening(Hinge hinge, Cut cut) {
    vec3 across = rotate(hinge.parent_twist, cut.across);
    across = mat3(part_matrix(hinge.parent.part)) * unit(across + rotate(hinge.swing, across));
    return dot(position_of(cut.site + 1u) - position_of(cut.site), across) /
           max(dot(across, across), 1e-30);
}

float half_angle(vec4 swing) { return max(atan(length(swing.xyz), swing.w), 1e-3); }

uint count_steps(Hinge hinge, Cut cut) {
    float chord = opening(hinge, cut) / hinge.spacing;
    if (cut.capacity == 0u || hinge.parent.reach == 0.0 || !(chord > LEAST_OPENING))
        return 0u;
    float arc = chord * half_angle(hinge.swing) / max(length(hinge.swing.xyz), 1e-3);
    return uint(clamp(floor(arc + 0.5), 1.0, float(cut.capacity)));
}

void place_arc(uint c) {
    Cut cut = cut_at(c);
    uint steps = steps_of(c);
    vec3 first = position_of(cut.site), last = position_of(cut.site + 1u);
    if (steps == 0u) {
        store(of_site(cut.site, POSITION), mix(first, last, 0.5));
        store(of_site(cut.site + 1u, POSITION), mix(first, last, 0.5));
        return;
    }
    Hinge hinge = hinge_at(cut.boundary);
    vec3 start, end;
    cut_levers(hinge, cut, start, end);
    float scale = clamp(opening(hinge, cut) / max(distance(start, end), 1e-30), 0.0, 2.0);
    float angle = half_angle(hinge.swing);
    for (uint k = 1u; k < steps; k++) {
        float t = float(k) / float(steps);
        vec4 turn = hinge.swing * sin(t * angle) + vec4(0.0, 0.0, 0.0, sin((1.0 - t) * angle));
        vec3 bulge = rotate(unit_quat(turn), start) - mix(start, end, t);
        store(of_site(cut.site + k + 1u, POSITION),
              mix(first, last, t) + mat3(part_matrix(hinge.parent.part)) * bulge * scale);
    }
}

void add_vertices(uint c) {
    Cut cut = cut_at(c);
    uint steps = count_steps(hinge_at(cut.boundary), cut);
    work[rest[STEPS] + c] = steps;
    uint first = of_site(cut.site, SET);
    if (steps > 0u)
        work[first] = OPENING;
    else if (work[first] == REAR || work[of_site(cut.site + 1u, SET)] == REAR)
        work[first] = IN_BETWEEN;
    for (uint k = 1u; k <= max(cut.capacity, 1u); k++)
        work[of_site(cut.site + k, SET)] = k > steps ? UNUSED : k == 1u ? OPENING : FRONT;
    place_arc(c);
}
