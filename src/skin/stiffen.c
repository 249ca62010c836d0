#include "skin/layers.h"

/* A carried shell is rigid if its contacts lie within this share of the size of their centre. */
static const float COMPACT_CONTACT = 0.03f;
/* A shell is rigid if one bone has this share of its weight. */
static const float PLATE_SHARE = 0.8f;
static const float SNAP_SHARE = 0.8f;

typedef struct shell_view {
    const uint32_t *begin, *end;
} shell_view;

static void set_all(shell_view shell, sn_blend blend, sn_blend *blends) {
    for (const uint32_t *v = shell.begin; v < shell.end; v++)
        blends[*v] = blend;
}

static void stiffen_body_shell(const sn_binding *binding, shell_view shell, sn_blend *blends) {
    sn_blend mean = {0};
    for (const uint32_t *v = shell.begin; v < shell.end; v++)
        sn_blend_mix(&mean, &blends[*v], binding->surface->areas[*v]);
    sn_blend_normalise(&mean);
    if (mean.values[0] > PLATE_SHARE)
        set_all(shell, sn_blend_of(mean.bones[0]), blends);
}

static void stiffen_carried_shell(const sn_binding *binding, const sn_layers *layers,
                                  shell_view shell, sn_blend *blends) {
    sn_blend mean = {0};
    vec3 centre = {0};
    float total = 0, spread = 0;
    for (const uint32_t *v = shell.begin; v < shell.end; v++) {
        const sn_contact *contact = &layers->contacts[*v];
        if (!(contact->stiffness > 0))
            continue;
        sn_mix_at_hit(binding->surface, blends, &contact->hit, contact->stiffness, &mean);
        total += contact->stiffness;
        vec3 before = centre;
        centre = vec3_lerp(centre, contact->hit.point, contact->stiffness / total);
        spread += contact->stiffness * vec3_dot(vec3_sub(contact->hit.point, before),
                                                vec3_sub(contact->hit.point, centre));
    }
    sn_blend_normalise(&mean);
    if (mean.values[0] > SNAP_SHARE)
        set_all(shell, sn_blend_of(mean.bones[0]), blends);
    else if (spread < total * sn_square(COMPACT_CONTACT * binding->size))
        set_all(shell, mean, blends);
}

void sn_stiffen_shells(sn_job *job, const sn_binding *binding, const sn_layers *layers,
                       sn_blend *blends) {
    uint32_t count = binding->surface->shell_count;
    if (count == 1)
        return;
    sn_groups by_level = sn_group_by(job, layers->levels, count, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t s = by_level.items[i];
        shell_view shell = {layers->members.items + layers->members.first[s],
                            layers->members.items + layers->members.first[s + 1]};
        if (layers->levels[s] == 0)
            stiffen_body_shell(binding, shell, blends);
        else
            stiffen_carried_shell(binding, layers, shell, blends);
    }
}
