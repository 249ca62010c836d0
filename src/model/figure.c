#include "model/figure.h"

#include "base/limits.h"

const sn_vertices *sn_span_vertices(const sinew_character *character, const sn_figure_span *span) {
    return &character->meshes[character->nodes[span->node].mesh].vertex_sets[span->vertex_set];
}

sn_placer sn_placer_for(sn_job *job, const sinew_character *character, const affine *world,
                        int node) {
    if (character->nodes[node].skin < 0)
        return (sn_placer){.whole = world[node]};
    const sn_skin *skin = &character->skins[character->nodes[node].skin];
    affine *palette = SN_NEW(job, affine, skin->joint_count);
    for (int j = 0; j < skin->joint_count; j++)
        palette[j] = affine_mul(world[skin->joints[j]], skin->inverse_binds[j]);
    return (sn_placer){palette, affine_identity()};
}

affine sn_placer_matrix(const sn_placer *placer, const sn_vertices *vertices, uint32_t vertex) {
    const sn_weights *weights = &vertices->weights;
    affine blend = {0};
    float total = 0;
    for (int i = 0; placer->palette && i < weights->influences; i++) {
        size_t slot = (size_t)vertex * weights->influences + i;
        float weight = weights->values[slot];
        if (weight == 0)
            continue;
        /* A running mean: equal matrices blend to exactly themselves, so seams stay shut at rest.
         */
        const affine *m = &placer->palette[weights->joints[slot]];
        total += weight;
        float share = weight / total;
        blend =
            (affine){vec3_lerp(blend.x, m->x, share), vec3_lerp(blend.y, m->y, share),
                     vec3_lerp(blend.z, m->z, share), vec3_lerp(blend.origin, m->origin, share)};
    }
    return total > 0 ? blend : placer->whole;
}

/* The nodes that have a mesh, by mesh: an order that does not change when the nodes are sorted. */
static int *nodes_by_mesh(sn_job *job, const sinew_character *character, int *count) {
    int *next = SN_NEW(job, int, character->mesh_count + 1);
    for (int n = 0; n < character->node_count; n++)
        if (character->nodes[n].mesh >= 0)
            next[character->nodes[n].mesh + 1]++;
    for (int m = 0; m < character->mesh_count; m++)
        next[m + 1] += next[m];
    *count = next[character->mesh_count];
    int *nodes = SN_NEW(job, int, *count);
    for (int n = 0; n < character->node_count; n++)
        if (character->nodes[n].mesh >= 0)
            nodes[next[character->nodes[n].mesh]++] = n;
    return nodes;
}

static sn_figure allocate_figure(sn_job *job, const sinew_character *character) {
    size_t vertex_count = sinew_character_vertex_count(character);
    size_t triangle_count = sinew_character_triangle_count(character);
    size_t span_count = 0, part_count = 0;
    for (int n = 0; n < character->node_count; n++)
        if (character->nodes[n].mesh >= 0) {
            span_count += character->meshes[character->nodes[n].mesh].vertex_set_count;
            part_count += character->meshes[character->nodes[n].mesh].primitive_count;
        }
    if (vertex_count > SN_MAX_VERTICES || triangle_count > SN_MAX_TRIANGLES ||
        span_count + part_count > SN_MAX_VERTICES)
        sn_fail(job, SINEW_ERROR_LIMIT,
                "places %zu vertices and %zu triangles; the limits are %d and %d", vertex_count,
                triangle_count, SN_MAX_VERTICES, SN_MAX_TRIANGLES);
    return (sn_figure){.positions = SN_NEW(job, vec3, vertex_count),
                       .triangles = SN_NEW(job, uint32_t, 3 * triangle_count),
                       .spans = SN_NEW(job, sn_figure_span, span_count),
                       .parts = SN_NEW(job, sn_figure_part, part_count)};
}

static void add_span(sn_job *job, sn_figure *figure, const sinew_character *character,
                     const sn_placer *placer, sn_figure_span span) {
    const sn_vertices *vertices = sn_span_vertices(character, &span);
    span.first = figure->vertex_count;
    span.count = vertices->count;
    span.mirrored = span.count > 0 && affine_determinant(sn_placer_matrix(placer, vertices, 0)) < 0;
    for (uint32_t v = 0; v < span.count; v++) {
        vec3 placed = affine_point(sn_placer_matrix(placer, vertices, v), vertices->positions[v]);
        if (!vec3_is_finite(placed))
            sn_fail(job, SINEW_ERROR_DATA, "node '%s' places vertex %u at infinity",
                    character->nodes[span.node].name, v);
        figure->positions[figure->vertex_count++] = placed;
    }
    figure->spans[figure->span_count++] = span;
}

static void add_part(sn_figure *figure, const sn_primitive *primitive, sn_figure_part part) {
    const sn_figure_span *span = &figure->spans[part.span];
    part.first = figure->triangle_count;
    part.count = (uint32_t)(primitive->index_count / 3);
    for (size_t t = 0; t < part.count; t++) {
        const uint32_t *from = &primitive->indices[3 * t];
        uint32_t *to = &figure->triangles[3 * (size_t)figure->triangle_count++];
        to[0] = span->first + from[0];
        to[1] = span->first + from[span->mirrored ? 2 : 1];
        to[2] = span->first + from[span->mirrored ? 1 : 2];
    }
    figure->parts[figure->part_count++] = part;
}

sn_figure sn_figure_build(sn_job *job, const sinew_character *character,
                          const sinew_transform *pose) {
    sn_figure figure = allocate_figure(job, character);
    sn_mark mark = sn_scratch_mark(job);
    const affine *world = sn_character_world(job, character, pose);
    int node_count;
    const int *nodes = nodes_by_mesh(job, character, &node_count);
    for (int i = 0; i < node_count; i++) {
        const sn_mesh *mesh = &character->meshes[character->nodes[nodes[i]].mesh];
        sn_placer placer = sn_placer_for(job, character, world, nodes[i]);
        int first_span = figure.span_count;
        for (int s = 0; s < mesh->vertex_set_count; s++)
            add_span(job, &figure, character, &placer,
                     (sn_figure_span){.node = nodes[i], .vertex_set = s});
        for (int p = 0; p < mesh->primitive_count; p++)
            if (mesh->primitives[p].topology == SN_TRIANGLES)
                add_part(&figure, &mesh->primitives[p],
                         (sn_figure_part){.span = first_span + mesh->primitives[p].vertex_set,
                                          .primitive = p});
        sn_free(job, placer.palette);
    }
    sn_release(job, mark);
    return figure;
}

vec3 *sn_figure_normals(sn_job *job, const sinew_character *character, const sn_figure *figure,
                        const sinew_transform *pose) {
    vec3 *normals = SN_NEW(job, vec3, figure->vertex_count);
    sn_vertex_normals(figure->positions, figure->vertex_count, figure->triangles,
                      figure->triangle_count, normals);
    sn_mark mark = sn_scratch_mark(job);
    const affine *world = sn_character_world(job, character, pose);
    for (int s = 0; s < figure->span_count; s++) {
        const sn_figure_span *span = &figure->spans[s];
        const sn_vertices *vertices = sn_span_vertices(character, span);
        if (!vertices->normals)
            continue;
        sn_placer placer = sn_placer_for(job, character, world, span->node);
        for (uint32_t v = 0; v < span->count; v++) {
            affine turn = sn_affine_for_normals(sn_placer_matrix(&placer, vertices, v));
            vec3 *normal = &normals[span->first + v];
            *normal = vec3_unit_or(affine_vector(turn, vertices->normals[v]), *normal);
        }
        sn_free(job, placer.palette);
    }
    sn_release(job, mark);
    return normals;
}

sn_weights sn_figure_weights(sn_job *job, const sinew_character *character,
                             const sn_figure *figure) {
    size_t slots = sinew_character_influence_count(character);
    sn_weights all = {(int)slots, SN_NEW(job, uint16_t, slots * figure->vertex_count),
                      SN_NEW(job, float, slots * figure->vertex_count)};
    for (int s = 0; s < figure->span_count; s++) {
        const sn_figure_span *span = &figure->spans[s];
        const sn_weights *own = &sn_span_vertices(character, span)->weights;
        int skin = character->nodes[span->node].skin;
        bool skinned = skin >= 0 && own->influences > 0;
        int carrier = skinned ? -1 : sn_character_joint_above(character, span->node);
        for (size_t v = 0; v < span->count; v++) {
            size_t to = (span->first + v) * slots;
            if (carrier >= 0) {
                all.joints[to] = (uint16_t)carrier;
                all.values[to] = 1;
            }
            for (size_t from = v * own->influences; skinned && from < (v + 1) * own->influences;
                 from++)
                if (own->values[from] != 0) {
                    all.joints[to] = (uint16_t)character->skins[skin].joints[own->joints[from]];
                    all.values[to++] = own->values[from];
                }
        }
    }
    return all;
}
