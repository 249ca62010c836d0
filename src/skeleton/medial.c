#include "skeleton/medial.h"

static const float SPACING_CELLS = 1.5f;

/* -1 at an end. Extractors add long ways first, so the first child carries the line on. */
static int *first_children_of(sn_job *job, const sn_curve *curve) {
    int *first = SN_NEW(job, int, curve->count);
    for (int n = 0; n < curve->count; n++)
        first[n] = -1;
    for (int n = curve->count - 1; n > 0; n--)
        first[curve->nodes[n].parent] = n;
    return first;
}

static vec3 *tangents(sn_job *job, const sn_curve *curve, const int *next) {
    enum { SPAN = 2 }; /* nodes to either side */
    vec3 *along = SN_NEW(job, vec3, curve->count);
    for (int n = 0; n < curve->count; n++) {
        int before = n, after = n;
        for (int i = 0; i < SPAN; i++) {
            int above = curve->nodes[before].parent;
            before = above >= 0 && (before == n || next[above] == before) ? above : before;
            after = next[after] >= 0 ? next[after] : after;
        }
        along[n] = vec3_unit_or(
            vec3_sub(curve->nodes[after].position, curve->nodes[before].position), vec3_axis(1));
    }
    return along;
}

static sn_section section_at(const sn_solid *solid, vec3 position, vec3 tangent) {
    return sn_solid_section(solid, position, tangent,
                            2.5f * sn_solid_radius(solid, position) + 3 * solid->grid.step);
}

/* A traced way runs anywhere along the ridge of a flat limb, and into a corner at a blunt end. */
static void centre_nodes(sn_job *job, sn_curve *curve, const int *first_children,
                         const sn_solid *solid) {
    for (int pass = 0; pass < 2; pass++) {
        vec3 *along = tangents(job, curve, first_children);
        for (int n = 0; n < curve->count; n++) {
            vec3 *position = &curve->nodes[n].position;
            sn_section section = section_at(solid, *position, along[n]);
            float radius = sn_solid_radius(solid, *position);
            bool stays_deep = sn_solid_radius(solid, section.centre) > 0.85f * radius;
            if (section.open_share == 0 && stays_deep)
                *position = section.centre;
        }
        sn_free(job, along);
        sn_curve_smooth(job, curve, 2);
    }
}

static float gap_to(const sn_medial *medial, int node, vec3 point) {
    return vec3_distance(medial->nodes[node].position, point) - medial->nodes[node].radius;
}

/* Slides along the curve, through parents and first children, while the balls come nearer. */
static int slide(const sn_medial *medial, const int *first_child, int node, vec3 point) {
    float gap = gap_to(medial, node, point);
    for (int way = 0; way < 2; way++)
        for (;;) {
            int next = way == 0 ? medial->nodes[node].parent : first_child[node];
            float next_gap = next >= 0 ? gap_to(medial, next, point) : FLT_MAX;
            if (next_gap >= gap)
                break;
            node = next;
            gap = next_gap;
        }
    return node;
}

/* A queue of voxels for each whole depth. */
typedef struct flood {
    uint32_t *heads, *tails, *links;
    int *owners; /* each voxel's node, counted from 1 */
    int level;
} flood;

static void reach(flood *water, const sn_solid *solid, uint32_t voxel, int owner) {
    if (voxel == 0 || water->owners[voxel])
        return;
    int queue = sn_min_int((int)solid->depths[voxel], water->level);
    water->owners[voxel] = owner + 1;
    *(water->heads[queue] ? &water->links[water->tails[queue]] : &water->heads[queue]) = voxel;
    water->tails[queue] = voxel;
}

/* Floods the solid from the nodes, deep voxels first, so that fronts meet in creases. */
static void share_out_volume(sn_job *job, sn_medial *medial, const int *first_children) {
    const sn_solid *solid = medial->solid;
    int deepest = 0;
    for (uint32_t v = 1; v < solid->end; v++)
        deepest = sn_max_int(deepest, (int)solid->depths[v]);
    flood water = {SN_NEW(job, uint32_t, deepest + 1), SN_NEW(job, uint32_t, deepest + 1),
                   SN_NEW(job, uint32_t, solid->end), SN_NEW(job, int, solid->end), deepest};
    for (int n = 0; n < medial->count; n++)
        reach(&water, solid, sn_solid_voxel_at(solid, medial->nodes[n].position), n);
    for (; water.level > 0; water.level--)
        while (water.heads[water.level]) {
            uint32_t voxel = water.heads[water.level];
            water.heads[water.level] = water.links[voxel];
            int owner = slide(medial, first_children, water.owners[voxel] - 1,
                              sn_solid_centre(solid, voxel));
            medial->nodes[owner].below += sn_solid_is_wall(solid, voxel) ? 0.5f : 1;
            for (int face = 0; face < 6; face++)
                reach(&water, solid, sn_solid_neighbour(solid, voxel, sn_voxel_face(face)), owner);
        }
}

static void sum_up(sn_medial *medial) {
    sn_medial_node *nodes = medial->nodes;
    for (int n = medial->count - 1; n > 0; n--) {
        sn_medial_node *parent = &nodes[nodes[n].parent];
        float reach = nodes[n].reach + vec3_distance(nodes[n].position, parent->position);
        parent->below += nodes[n].below;
        parent->child_count++;
        if (reach >= parent->reach) {
            parent->reach = reach;
            parent->end = nodes[n].end;
        }
    }
    float total = sn_max(nodes[0].below, 1);
    for (int n = 0; n < medial->count; n++)
        nodes[n].below /= total;
}

static sn_medial measure(sn_job *job, const sn_curve *curve, const sn_solid *solid, bool centre) {
    sn_mark mark = sn_scratch_mark(job);
    float spacing = SPACING_CELLS * solid->grid.step;
    sn_curve even = sn_curve_resampled(job, curve, spacing);
    const int *first_children = first_children_of(job, &even);
    if (centre)
        centre_nodes(job, &even, first_children, solid);

    sn_medial medial = {even.count, SN_NEW(job, sn_medial_node, even.count), spacing,
                        .solid = solid};
    const vec3 *along = tangents(job, &even, first_children);
    for (int n = 0; n < even.count; n++) {
        vec3 position = even.nodes[n].position;
        sn_section section = section_at(solid, position, along[n]);
        float radius = sn_max(sn_solid_radius(solid, position), solid->grid.step / 4);
        medial.nodes[n] = (sn_medial_node){.position = position,
                                           .radius = radius,
                                           .girth = sn_max(section.girth, radius),
                                           .width = sn_max(section.width, radius),
                                           .parent = even.nodes[n].parent,
                                           .end = n};
    }
    share_out_volume(job, &medial, first_children);
    sum_up(&medial);
    SN_RELEASE_KEEPING(job, mark, medial.nodes);
    return medial;
}

sn_medial sn_medial_build(sn_job *job, const sn_curve *curve, const sn_solid *solid) {
    return measure(job, curve, solid, true);
}

sn_medial sn_medial_as_drawn(sn_job *job, const sn_curve *curve, const sn_solid *solid) {
    return measure(job, curve, solid, false);
}

static int common_ancestor(const sn_medial *medial, int a, int b) {
    while (a != b)
        if (a > b)
            a = medial->nodes[a].parent;
        else
            b = medial->nodes[b].parent;
    return a;
}

int sn_medial_meeting(const sn_medial *medial, int a, int b, int c) {
    /* Two of the three common ancestors are the same; the third lies under them. */
    return common_ancestor(medial, a, b) ^ common_ancestor(medial, a, c) ^
           common_ancestor(medial, b, c);
}

float sn_medial_volume_beyond(const sn_medial *medial, int from, int to) {
    return medial->nodes[to].parent == from ? medial->nodes[to].below
                                            : 1 - medial->nodes[from].below;
}

int sn_medial_nearest(const sn_medial *medial, vec3 point) {
    int nearest = 0;
    for (int n = 1; n < medial->count; n++)
        if (vec3_distance_squared(medial->nodes[n].position, point) <
            vec3_distance_squared(medial->nodes[nearest].position, point))
            nearest = n;
    return nearest;
}
