#include "deform/twist_spans.h"

#include "base/limits.h"
#include "model/joint_names.h"

static const float SLEEVE_OFFSET = 0.35f; /* of the skin's centre from the bone, in bone lengths */
static const float FAINT_WEIGHT = 0.03f;  /* too little to give a vertex any of a twist */
static const float COLLAR_LENGTH = 0.75f; /* the most, in lengths of the limb's first bone */
static const float OWNING_WEIGHT = 0.9f;

typedef enum body_part { OTHER_PART, LIMB, HEAD } body_part;

/* By joint, from -1 on. */
static body_part *find_body_parts(sn_job *job, const sinew_skeleton *skeleton) {
    body_part *parts = SN_NEW(job, body_part, skeleton->joint_count + 1);
    int found[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, skeleton, found);
    const int limbs[] = {SN_UPPER_ARM, SN_LOWER_ARM, SN_UPPER_LEG, SN_LOWER_LEG};
    for (size_t i = 0; i < 2 * SN_COUNT(limbs); i++)
        parts[found[sn_sided(limbs[i / 2], (int)i % 2)] + 1] = LIMB;
    parts[found[SN_HEAD] + 1] = HEAD;
    parts[0] = OTHER_PART;
    return parts;
}

/* Whether a bone, or one below it, has a vertex nearly to itself. Those of a face do not. */
static bool *find_owners(sn_job *job, const sn_bound_mesh *mesh) {
    bool *owns = SN_NEW(job, bool, mesh->bone_count);
    for (size_t v = 0; v < mesh->figure.vertex_count; v++)
        owns[sn_influences_of(mesh, v)->bone] |= sn_influences_of(mesh, v)->weight > OWNING_WEIGHT;
    for (int b = mesh->bone_count - 1; b >= 0; b--)
        if (mesh->bones[b].parent >= 0)
            owns[mesh->bones[b].parent] |= owns[b];
    return owns;
}

static void join_up(const sn_bone *bones, int a, int b, bool *joined) {
    while (a != b) {
        int *lower = a > b ? &a : &b;
        joined[*lower] = true;
        *lower = bones[*lower].parent;
    }
}

/* Whether skin runs across a bone's joint. A robot's parts turn freely, and must not be wrung. */
static bool *find_joined(sn_job *job, const sn_bound_mesh *mesh) {
    bool *joined = SN_NEW(job, bool, mesh->bone_count);
    for (size_t v = 0; v < mesh->figure.vertex_count; v++) {
        const sn_influence *own = sn_influences_of(mesh, v);
        for (int i = 1; i < mesh->slots && own[i].weight > FAINT_WEIGHT; i++)
            join_up(mesh->bones, own[0].bone, own[i].bone, joined);
    }
    const uint32_t *corners = mesh->figure.triangles;
    for (size_t c = 0; c < 3 * (size_t)mesh->figure.triangle_count; c++)
        join_up(mesh->bones, sn_influences_of(mesh, corners[c])->bone,
                sn_influences_of(mesh, corners[c - c % 3])->bone, joined);
    return joined;
}

static bool is_sleeved(const sn_bone *bone, body_part part) {
    vec3 nearest = sn_nearest_on_segment(bone->centre, bone->head, bone->tip);
    return bone->end >= 0 && part != HEAD &&
           vec3_distance(nearest, bone->centre) <
               SLEEVE_OFFSET * vec3_distance(bone->head, bone->tip);
}

/* Without names, a shoulder or a hip is where a long chain hangs from a branch by a short bone. */
static bool starts_limb(const sn_bone *bones, const sn_bone *bone) {
    const sn_bone *parent = &bones[bone->parent];
    return parent->parent >= 0 && bones[parent->parent].end < 0 && bone->end >= 0 &&
           bones[bone->end].has_children &&
           vec3_distance(parent->head, bone->head) <
               COLLAR_LENGTH * vec3_distance(bone->head, bone->tip);
}

static affine span_frame(const sn_bone *bones, int b) {
    const sn_bone *bone = &bones[b];
    vec3 axis = vec3_sub(bone->tip, bone->head);
    if (bone->end < 0 && bone->has_children && bone->parent >= 0)
        axis = vec3_sub(bone->head, bones[bone->parent].head);
    vec3 z = vec3_unit_or(axis, vec3_axis(1)), x = vec3_perpendicular(z);
    return (affine){x, vec3_cross(z, x), z, bone->head};
}

/*
 * As in the paper, a twist goes into the bone above the joint: a wrist's into the forearm. Where
 * that bone branches, and at shoulders, elbows, hips and knees, it goes into the joint's own.
 */
sn_twist_bone *sn_find_twist_spans(sn_job *job, const sinew_skeleton *skeleton,
                                   const sn_bound_mesh *mesh) {
    const sn_bone *bones = mesh->bones;
    sn_twist_bone *twists = SN_NEW(job, sn_twist_bone, mesh->bone_count);
    sn_mark mark = sn_scratch_mark(job);
    const body_part *parts = find_body_parts(job, skeleton) + 1;
    const bool *owns = find_owners(job, mesh), *joined = find_joined(job, mesh);
    for (int b = 0; b < mesh->bone_count; b++) {
        int parent = bones[b].parent;
        body_part part = parts[bones[b].joint];
        sn_twist_bone *twist = &twists[b];
        *twist =
            (sn_twist_bone){.span = -1, .twister = -1, .frame = widen_affine(span_frame(bones, b))};
        if (parent < 0)
            continue;
        twist->twister = twists[parent].twister;
        if (!joined[b])
            continue;
        bool keeps_twist = part == LIMB || (part != HEAD && starts_limb(bones, &bones[b]));
        if (!keeps_twist && is_sleeved(&bones[parent], parts[bones[parent].joint])) {
            twist->span = parent;
            twists[parent].kind = SN_SPAN_BY_PLACE;
        } else if (!bones[b].is_rider && (is_sleeved(&bones[b], part) || owns[b])) {
            twist->span = b;
            twist->kind = is_sleeved(&bones[b], part) ? SN_SPAN_BY_PLACE : SN_SPAN_BY_WEIGHT;
        }
        twist->twister = twist->span >= 0 ? b : twist->twister;
    }
    sn_release(job, mark);
    return twists;
}

/* A bone on the way up from a vertex's influences. */
typedef struct climber {
    int bone;
    float weight, end_weight; /* on it and below; of that, on its end and below */
} climber;

static int join_climber(climber *climbers, int count, climber next) {
    for (int i = 0; i < count; i++)
        if (climbers[i].bone == next.bone) {
            climbers[i].weight += next.weight;
            climbers[i].end_weight += next.end_weight;
            return count;
        }
    climbers[count] = next;
    return count + 1;
}

/*
 * The paper takes delta within a vertex's segment, 0 before it and 1 after it. Here the weights say
 * which of the three holds, by degrees: that needs no segmentation, and leaves no seam where a limb
 * is bent at rest. With the paper's weights on a straight limb, the two agree.
 */
static float progress_along(const sn_bone *bone, sn_span_kind kind, climber at, vec3 position) {
    if (kind == SN_SPAN_BY_WEIGHT)
        return sn_clamp((at.weight - FAINT_WEIGHT) / (1 - 2 * FAINT_WEIGHT), 0, 1);
    float delta = sn_clamp(sn_projection(position, bone->head, bone->tip), 0, 1);
    float entered = sn_smoothstep(FAINT_WEIGHT, 0.5f, at.weight);
    float passed = sn_smoothstep(0.5f, 1 - FAINT_WEIGHT, at.end_weight);
    return entered * (1 - (1 - delta) * (1 - passed));
}

/* The bones as which a vertex is twisted at the start of a span, and at its end. */
static int base_before(const sn_bone *bones, const sn_twist_bone *twists, int span) {
    return twists[twists[span].span == span ? bones[span].parent : span].twister;
}

static int base_after(const sn_bone *bones, const sn_twist_bone *twists, int span) {
    int end = bones[span].end;
    return twists[end >= 0 && twists[end].span == span ? end : span].twister;
}

sn_twist_chain sn_vertex_twist_chain(const sn_bound_mesh *mesh, const sn_twist_bone *twists,
                                     size_t vertex, float progress[SN_MAX_PARTIAL_SPANS]) {
    const sn_bone *bones = mesh->bones;
    climber climbers[SN_MAX_INFLUENCES] = {{0}};
    int climber_count = 0;
    for (int i = sn_influence_count(mesh, vertex) - 1; i >= 0; i--) {
        sn_influence own = sn_influences_of(mesh, vertex)[i];
        int bone = bones[own.bone].is_rider ? bones[own.bone].parent : own.bone;
        climber_count = join_climber(climbers, climber_count, (climber){bone, own.weight, 0});
    }

    /* Climbs, lowest bone first, until all influences have met; the spans above are passed. */
    sn_twist_chain chain = {.base = -1};
    int spans[SN_MAX_PARTIAL_SPANS], count = 0;
    float shares[SN_MAX_PARTIAL_SPANS];
    while (climber_count > 0) {
        int lowest = 0;
        for (int i = 1; i < climber_count; i++)
            lowest = climbers[i].bone > climbers[lowest].bone ? i : lowest;
        climber at = climbers[lowest];
        climbers[lowest] = climbers[--climber_count];
        const sn_bone *bone = &bones[at.bone];
        sn_span_kind kind = twists[at.bone].kind;
        float share = kind ? progress_along(bone, kind, at, mesh->figure.positions[vertex]) : 0;
        if (share > 0 && count < SN_MAX_PARTIAL_SPANS) {
            spans[count] = at.bone;
            shares[count++] = share;
        }
        if (climber_count == 0 && at.weight > 1 - FAINT_WEIGHT)
            chain.base = base_before(bones, twists, at.bone);
        else if (bone->parent >= 0)
            climber_count =
                join_climber(climbers, climber_count,
                             (climber){bone->parent, at.weight,
                                       bones[bone->parent].end == at.bone ? at.weight : 0});
    }

    while (count > 0 && shares[count - 1] == 1 &&
           base_before(bones, twists, spans[count - 1]) == chain.base)
        chain.base = base_after(bones, twists, spans[--count]);
    for (; chain.count < count; chain.count++) {
        chain.spans[chain.count] = spans[count - 1 - chain.count];
        progress[chain.count] = shares[count - 1 - chain.count];
    }
    return chain;
}
