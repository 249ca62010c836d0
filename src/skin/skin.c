#include "skin/skin.h"

#include "base/limits.h"
#include "model/bake.h"

sinew_bind_options sn_bind_options_read(sn_job *job, const sinew_bind_options *given) {
    sinew_bind_options options;
    sn_read_sized(job, &options, sizeof options, given);
    options.influences = options.influences ? options.influences : 4;
    return options;
}

static uint16_t nearest_joint(const sinew_skeleton *skeleton, const affine *world, vec3 point) {
    float least = FLT_MAX;
    int nearest = 0;
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sn_node *node = &skeleton->joints[j];
        int owner = node->has_tail || node->parent < 0 ? j : node->parent;
        vec3 end = node->has_tail ? affine_point(world[j], node->tail) : world[j].origin;
        float gap = vec3_distance(point, sn_nearest_on_segment(point, world[owner].origin, end));
        if (skeleton->joints[owner].deforms && gap < least) {
            least = gap;
            nearest = owner;
        }
    }
    return (uint16_t)nearest;
}

uint16_t *sn_segment_surface(sn_job *job, const sn_surface *surface, const sinew_skeleton *skeleton,
                             const sinew_bind_options *options) {
    (void)options;
    const affine *world = sn_skeleton_rest_world(job, skeleton);
    uint16_t *regions = SN_NEW(job, uint16_t, surface->vertex_count);
    for (uint32_t v = 0; v < surface->vertex_count; v++)
        regions[v] =
            nearest_joint(skeleton, world, sn_surface_to_model(surface, surface->positions[v]));
    return regions;
}

uint16_t *sn_segment_figure(sn_job *job, const sn_figure *figure, const sn_surface *surface,
                            const sinew_skeleton *skeleton, const sinew_bind_options *options) {
    const uint16_t *coarse = sn_segment_surface(job, surface, skeleton, options);
    uint16_t *regions = SN_NEW(job, uint16_t, figure->vertex_count);
    for (uint32_t v = 0; v < figure->vertex_count; v++)
        regions[v] = coarse[surface->anchors[v].vertices[0]];
    return regions;
}

sinew_character sn_skin_character(sn_job *job, const sinew_character *character,
                                  const sn_figure *figure, const sn_surface *surface,
                                  const sinew_skeleton *skeleton, affine placement,
                                  const sinew_bind_options *options) {
    sn_weights weights = {1, sn_segment_figure(job, figure, surface, skeleton, options),
                          SN_NEW(job, float, figure->vertex_count)};
    for (uint32_t v = 0; v < figure->vertex_count; v++)
        weights.values[v] = 1;
    return sn_character_skinned(job, character, skeleton, weights, placement, false);
}
