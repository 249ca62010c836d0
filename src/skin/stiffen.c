/* Shells that move as one piece. */
#include "skin/layers.h"

/* A shell bends if two bones each run this much of their length in it and have this share of it. */
static const float SPAN_INSIDE = 0.5f;
static const float SPAN_AREA = 0.05f;
/* Otherwise it is a plate if one bone has this share of it. A shell with a wide opening is more
   likely cloth. Where most of the body is plates, so is the rest. */
static const float CLOSED_PLATE = 0.7f;
static const float OPEN_PLATE = 0.9f;
static const float MACHINE_PLATE = 0.4f;
static const float MACHINE_SHARE = 0.5f;
/* The share of a shell's area along its border that makes it open. */
static const float OPENNESS = 0.1f;
/* A shell is a ball round a joint if its distance from there varies by less than this share. */
static const float BALL_ROUNDNESS = 0.15f;
static const float BALL_SIZE = 0.06f; /* the largest radius, as a share of the size */
/* It covers this share of a cap that lies as far to one side; a strap or a ring covers less. */
static const float BALL_COVER = 0.6f;

/* A carried shell is rigid if it is smaller than the first share of the size, or if its contacts
   lie within the second of their centre and it sticks out so many times as far. */
static const float SMALL_SHELL = 0.04f;
static const float COMPACT_CONTACT = 0.05f;
static const float STICKS_OUT = 3.f;
/* It is a prop if it reaches this far, and is then held by the bone above all those that have this
   share of the contacts. */
static const float PROP_REACH = 0.1f;
static const float PROP_SHARE = 0.05f;
/* It follows one bone alone if that has this share of the contacts; less will do on what is hard.
 */
static const float SNAP_SHARE = 0.9f;
static const float HARD_SNAP_SHARE = 0.5f;
/* Hair is long if it hangs this many of the head's radii below the base of the neck. */
static const float LONG_HAIR = 0.5f;

typedef struct shell_view {
    uint32_t index;
    const uint32_t *begin, *end;
} shell_view;

static shell_view view_shell(const sn_layers *layers, uint32_t shell) {
    return (shell_view){shell, layers->members.items + layers->members.first[shell],
                        layers->members.items + layers->members.first[shell + 1]};
}

/* How a shell of the body is divided among the bones. */
typedef struct division {
    int main_bone;
    float area, main_share;
    bool is_open, bends;
} division;

static division divide(const sn_binding *binding, const sn_layers *layers, shell_view shell,
                       const uint32_t *regions) {
    sn_blend areas = {0}, claims = {0};
    float area = 0, border = 0;
    for (const uint32_t *v = shell.begin; v < shell.end; v++) {
        float own = binding->surface->areas[*v];
        sn_blend_add(&areas, (int)regions[*v], own);
        area += own;
        border += layers->on_border[*v] ? own : 0;
    }
    int spanning = 0;
    for (int i = 0; sn_blend_has_slot(&areas, i); i++) {
        const sn_home *home = sn_bone_home(&binding->bones[areas.bones[i]], shell.index);
        float inside = home ? home->share : 0;
        spanning += inside > SPAN_INSIDE && areas.values[i] > SPAN_AREA * area;
        sn_blend_add(&claims, areas.bones[i], areas.values[i] * (inside + 0.1f));
    }
    return (division){claims.bones[0], area, sn_blend_value(&areas, claims.bones[0]) / area,
                      border > OPENNESS * area, spanning > 1};
}

/* The bone about whose joint the shell is a ball, or part of one, as an eye is; or -1. */
static int ball_joint(const sn_binding *binding, shell_view shell) {
    const sn_surface *surface = binding->surface;
    float roundest = BALL_ROUNDNESS;
    int best = -1;
    for (int b = 0; b < binding->bone_count; b++) {
        vec3 centre = binding->bones[b].head;
        if (vec3_distance(centre, surface->positions[*shell.begin]) > BALL_SIZE * binding->size)
            continue;
        double area = 0, sum = 0, squares = 0, faces[2] = {0}; /* toward the joint, and away */
        vec3 mean_direction = {0};
        for (const uint32_t *v = shell.begin; v < shell.end; v++) {
            vec3 offset = vec3_sub(surface->positions[*v], centre);
            area += surface->areas[*v];
            sum += surface->areas[*v] * vec3_length(offset);
            squares += surface->areas[*v] * vec3_dot(offset, offset);
            mean_direction = vec3_add_scaled(mean_direction, vec3_unit(offset), surface->areas[*v]);
            float facing = vec3_dot(surface->normals[*v], vec3_unit(offset));
            faces[facing > 0] += surface->areas[*v] * fabsf(facing);
        }
        /* Anything small is evenly far from a distant joint, but lies all to one side of it. */
        float variation = (float)sqrt(fmax(squares * area / (sum * sum) - 1, 0));
        double lean = vec3_length(mean_direction) / area;
        double cap = 4 * SN_PI * (1 - lean) * squares / area;
        if (variation < roundest && lean < 0.85 && fmax(faces[0], faces[1]) > BALL_COVER * cap) {
            roundest = variation;
            /* A ball between two limbs looks the same on either, and is the socket's. */
            best = binding->bones[b].is_leaf || binding->bones[b].skull >= 0 ||
                           binding->bones[b].parent < 0
                       ? b
                       : binding->bones[b].parent;
        }
    }
    return best;
}

void sn_find_plates(sn_job *job, const sn_binding *binding, const uint32_t *regions,
                    sn_layers *layers) {
    uint32_t count = binding->surface->shell_count;
    int *plates = layers->plates = SN_NEW(job, int, count);
    division *divisions = SN_NEW(job, division, count);
    float body = 0, rigid = 0;
    for (uint32_t s = 0; s < count; s++) {
        plates[s] = ball_joint(binding, view_shell(layers, s));
        if (plates[s] >= 0)
            layers->levels[s] = 0;
        if (plates[s] >= 0 || layers->levels[s] > 0)
            continue;
        division d = divisions[s] = divide(binding, layers, view_shell(layers, s), regions);
        if (!d.bends && d.main_share > (d.is_open ? OPEN_PLATE : CLOSED_PLATE))
            plates[s] = d.main_bone;
        /* Heads and helmets are rigid on any body. */
        if (!sn_is_skull(binding, d.main_bone)) {
            body += d.area;
            rigid += plates[s] >= 0 ? d.area : 0;
        }
    }
    for (uint32_t s = 0; rigid > MACHINE_SHARE * body && s < count; s++)
        if (divisions[s].main_share > MACHINE_PLATE ||
            (divisions[s].area > 0 && sn_is_skull(binding, divisions[s].main_bone)))
            plates[s] = divisions[s].main_bone;
    sn_free(job, divisions);
}

/* Where a carried shell rests, each contact counting by its stiffness. */
typedef struct footing {
    sn_blend blend;
    vec3 centre;
    float spread;     /* the root mean square distance from there */
    float hard_share; /* of the contacts that are on rigid shells */
} footing;

static footing find_footing(const sn_binding *binding, const sn_layers *layers, shell_view shell,
                            const sn_blend *blends, const bool *is_rigid) {
    footing rest = {0};
    float total = 0;
    for (const uint32_t *v = shell.begin; v < shell.end; v++) {
        const sn_hit *hit = &layers->contacts[*v].hit;
        float weight = layers->contacts[*v].stiffness;
        if (!(weight > 0))
            continue;
        sn_mix_at_hit(binding->surface, blends, hit, weight, &rest.blend);
        total += weight;
        rest.hard_share +=
            is_rigid[sn_triangle_shell(binding->surface, hit->triangle)] ? weight : 0;
        vec3 offset = vec3_sub(hit->point, rest.centre);
        rest.centre = vec3_add_scaled(rest.centre, offset, weight / total);
        rest.spread += weight * vec3_dot(offset, vec3_sub(hit->point, rest.centre));
    }
    sn_blend_normalise(&rest.blend);
    rest.spread = total > 0 ? sqrtf(sn_max(rest.spread, 0) / total) : INFINITY;
    rest.hard_share = total > 0 ? rest.hard_share / total : 0;
    return rest;
}

/* The hand, not a finger; the back, not a shoulder. */
static int holder(const sn_binding *binding, const sn_blend *blend) {
    const sn_bone *bones = binding->bones;
    int common = blend->bones[0];
    for (int i = 1; sn_blend_has_slot(blend, i) && blend->values[i] > PROP_SHARE; i++)
        while (bones[common].parent >= 0 &&
               !sn_bone_lies_below(binding, blend->bones[i], common, binding->bone_count))
            common = bones[common].parent;
    while (bones[common].is_finger && bones[common].parent >= 0)
        common = bones[common].parent;
    return common;
}

/* Long hair lies on the shoulders, where a hat, a horn or a bob does not reach. */
static bool hangs_below_neck(const sn_binding *binding, shell_view shell, int skull) {
    const sn_bone *neck = NULL;
    for (int b = binding->bones[skull].parent; b >= 0 && binding->bones[b].carries == skull;
         b = binding->bones[b].parent)
        neck = &binding->bones[b];
    for (const uint32_t *v = shell.begin; neck && v < shell.end; v++)
        if (vec3_dot(vec3_sub(neck->head, binding->surface->positions[*v]),
                     vec3_direction(neck->head, binding->bones[skull].head)) >
            LONG_HAIR * binding->bones[skull].radius)
            return true;
    return false;
}

/* Empty if the shell bends with what is under it. For a prop, sets the bone that holds it. */
static sn_blend carried_blend(const sn_binding *binding, shell_view shell, const footing *rest,
                              int *held_by) {
    int main_bone = rest->blend.bones[0];
    float main_share = rest->blend.values[0], reach = 0;
    if (main_share == 0)
        return (sn_blend){0};
    if (sn_is_skull(binding, main_bone) && main_share > HARD_SNAP_SHARE)
        return hangs_below_neck(binding, shell, main_bone) ? (sn_blend){0} : sn_blend_of(main_bone);

    for (const uint32_t *v = shell.begin; v < shell.end; v++)
        reach = sn_max(reach, vec3_distance(rest->centre, binding->surface->positions[*v]));
    bool is_compact = rest->spread < COMPACT_CONTACT * binding->size;
    bool is_on_hard = is_compact && rest->hard_share > 0.5f;
    bool sticks_out = is_compact && reach > STICKS_OUT * rest->spread;
    bool may_be_held = !is_on_hard || binding->bones[main_bone].is_of_hand;
    if (sticks_out && may_be_held && reach > PROP_REACH * binding->size) {
        *held_by = holder(binding, &rest->blend);
        return sn_blend_of(*held_by);
    }
    if (main_share > (is_on_hard ? HARD_SNAP_SHARE : SNAP_SHARE))
        return sn_blend_of(main_bone);
    return sticks_out || reach < SMALL_SHELL * binding->size ? rest->blend : (sn_blend){0};
}

void sn_stiffen_shells(sn_job *job, const sn_binding *binding, const sn_layers *layers,
                       sn_blend *blends) {
    uint32_t count = binding->surface->shell_count;
    sn_groups by_level = sn_group_by(job, layers->levels, count, count);
    bool *is_rigid = SN_NEW(job, bool, count);
    int *holders = SN_NEW(job, int, count);
    for (uint32_t i = 0; i < count; i++) {
        shell_view shell = view_shell(layers, by_level.items[i]);
        sn_blend blend = {0};
        holders[shell.index] = -1;
        if (layers->plates[shell.index] >= 0) {
            blend = sn_blend_of(layers->plates[shell.index]);
        } else if (layers->levels[shell.index] > 0) {
            footing rest = find_footing(binding, layers, shell, blends, is_rigid);
            blend = carried_blend(binding, shell, &rest, &holders[shell.index]);
        }
        is_rigid[shell.index] = sn_blend_has_slot(&blend, 0);
        for (const uint32_t *v = shell.begin; is_rigid[shell.index] && v < shell.end; v++)
            blends[*v] = blend;
    }
    sn_complete_props(job, binding, layers, holders, blends);
}
