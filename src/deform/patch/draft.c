#include "deform/patch/draft.h"

#include "geometry/graph.h"
#include "model/bake.h"

typedef struct drafter {
    const sinew_patch_frame *frame;
    sn_figure figure;
    sn_groups span_vertices; /* the frame's that are in use, by the span of their sources */
    uint32_t *numbers;       /* each one's within its span */
} drafter;

/* Guards against the frame of another character. `spans` has those of the figure's vertices. */
static bool fits(const sinew_patch_frame *frame, const sn_figure *figure, const uint32_t *spans) {
    size_t count = figure->vertex_count;
    if (frame->vertex_count < count || frame->triangle_count == 0 ||
        frame->triangle_sources[frame->triangle_count - 1] + 1 != figure->triangle_count)
        return false;
    for (size_t i = 0; i < frame->vertex_count; i++) {
        const uint32_t *v = frame->sources[i].vertices;
        if (v[0] >= count || v[1] >= count || v[2] >= count || (i < count && v[0] != i) ||
            spans[v[0]] != spans[v[1]] || spans[v[0]] != spans[v[2]])
            return false;
    }
    return true;
}

static void group_vertices(sn_job *job, drafter *work) {
    const sinew_patch_frame *frame = work->frame;
    const sn_figure *figure = &work->figure;
    uint32_t *spans = SN_NEW(job, uint32_t, figure->vertex_count + frame->vertex_count);
    for (int s = 0; s < figure->span_count; s++)
        for (uint32_t v = 0; v < figure->spans[s].count; v++)
            spans[figure->spans[s].first + v] = (uint32_t)s;
    if (!fits(frame, figure, spans))
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the frame was not made for this character");
    for (size_t v = figure->vertex_count; v < frame->vertex_count; v++)
        spans[v] =
            frame->sets[v] == SINEW_PATCH_UNUSED ? SN_NONE : spans[frame->sources[v].vertices[0]];
    sn_groups *groups = &work->span_vertices;
    *groups = sn_group_by(job, spans, frame->vertex_count, (uint32_t)figure->span_count);
    work->numbers = SN_NEW(job, uint32_t, frame->vertex_count);
    for (int s = 0; s < figure->span_count; s++)
        for (uint32_t i = groups->first[s]; i < groups->first[s + 1]; i++)
            work->numbers[groups->items[i]] = i - groups->first[s];
}

/* `vectors` belong to a span whose first vertex is `first`. */
static vec3 blend_vectors(const vec3 *vectors, const sinew_patch_source *source, uint32_t first) {
    vec3 sum = {0, 0, 0};
    for (int k = 0; vectors && k < 3; k++)
        sum = vec3_add_scaled(sum, vectors[source->vertices[k] - first], source->shares[k]);
    return sum;
}

static void carry_attribute(sn_job *job, const drafter *work, int span, sn_attribute *attribute) {
    const uint32_t *first = &work->span_vertices.first[span];
    const float *old = attribute->values;
    size_t width = (size_t)attribute->width;
    attribute->values = SN_NEW(job, float, (first[1] - first[0]) * width);
    for (size_t i = 0; i < first[1] - first[0]; i++) {
        const sinew_patch_source *source =
            &work->frame->sources[work->span_vertices.items[first[0] + i]];
        for (int k = 0; k < 3; k++) {
            size_t from = source->vertices[k] - work->figure.spans[span].first;
            for (size_t c = 0; c < width && source->shares[k] > 0; c++)
                attribute->values[i * width + c] += source->shares[k] * old[from * width + c];
        }
    }
}

static sn_tangent carry_tangent(const sn_tangent *tangents, const sinew_patch_source *source,
                                uint32_t first, quat rotation, vec3 normal) {
    vec3 sum = {0, 0, 0};
    for (int k = 0; k < 3; k++)
        sum = vec3_add_scaled(sum, tangents[source->vertices[k] - first].direction,
                              source->shares[k]);
    return (sn_tangent){
        vec3_unit_or(vec3_reject(quat_rotate(rotation, sum), normal), vec3_perpendicular(normal)),
        tangents[source->vertices[0] - first].handedness};
}

/* Morph targets are applied after the patches, turned as each vertex is. */
static sn_vertices carry_vertices(sn_job *job, const drafter *work, int span, const sn_mesh *mesh,
                                  const float *weights) {
    const sinew_patch_frame *frame = work->frame;
    const sn_vertices *old = &mesh->vertex_sets[work->figure.spans[span].vertex_set];
    const uint32_t *range = &work->span_vertices.first[span];
    uint32_t count = range[1] - range[0], first = work->figure.spans[span].first;
    sn_vertices made = {.count = count,
                        .positions = SN_NEW(job, vec3, count),
                        .normals = old->normals ? SN_NEW(job, vec3, count) : NULL,
                        .tangents = old->tangents ? SN_NEW(job, sn_tangent, count) : NULL,
                        .attribute_count = old->attribute_count,
                        .attributes =
                            SN_CLONE(job, sn_attribute, old->attributes, old->attribute_count)};
    for (int a = 0; a < made.attribute_count; a++)
        carry_attribute(job, work, span, &made.attributes[a]);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t v = work->span_vertices.items[range[0] + i];
        const sinew_patch_source *source = &frame->sources[v];
        vec3 shift = {0, 0, 0}, tilt = {0, 0, 0};
        for (int t = 0; weights && t < mesh->target_count; t++)
            if (weights[t] != 0) {
                const sn_morph_target *target = &old->targets[t];
                shift = vec3_add_scaled(shift, blend_vectors(target->positions, source, first),
                                        weights[t]);
                tilt = vec3_add_scaled(tilt, blend_vectors(target->normals, source, first),
                                       weights[t]);
            }
        quat rotation = frame->rotations[v];
        vec3 normal =
            vec3_unit_or(vec3_add(frame->normals[v], quat_rotate(rotation, tilt)), vec3_axis(1));
        made.positions[i] = vec3_add(frame->positions[v], quat_rotate(rotation, shift));
        if (made.normals)
            made.normals[i] = normal;
        if (made.tangents)
            made.tangents[i] = carry_tangent(old->tangents, source, first, rotation, normal);
    }
    return made;
}

/* Where each node's morph weights start. */
static size_t *morph_offsets(sn_job *job, const sinew_character *character) {
    size_t *offsets = SN_NEW(job, size_t, character->node_count + 1);
    for (int n = 0; n < character->node_count; n++) {
        int mesh = character->nodes[n].mesh;
        offsets[n + 1] = offsets[n] + (mesh < 0 ? 0 : character->meshes[mesh].target_count);
    }
    return offsets;
}

/* Returns each span's mesh in the draft. */
static sn_mesh **carry_meshes(sn_job *job, const drafter *work, const sinew_character *character,
                              const float *morph_weights, sinew_character *draft) {
    const size_t *offsets = morph_offsets(job, character);
    sn_mesh **meshes = SN_NEW(job, sn_mesh *, work->figure.span_count);
    int mesh_number = -1;
    for (int s = 0; s < work->figure.span_count; s++) {
        const sn_figure_span *span = &work->figure.spans[s];
        mesh_number += span->vertex_set == 0;
        sn_mesh *mesh = meshes[s] = &draft->meshes[mesh_number];
        const float *weights =
            morph_weights ? &morph_weights[offsets[span->node]] : mesh->target_weights;
        mesh->vertex_sets[span->vertex_set] = carry_vertices(job, work, s, mesh, weights);
    }
    for (int m = 0; m < draft->mesh_count; m++) {
        draft->meshes[m].target_count = 0;
        draft->meshes[m].target_names = NULL;
        draft->meshes[m].target_weights = NULL;
    }
    return meshes;
}

static void carry_triangles(sn_job *job, const drafter *work, sn_mesh *const *meshes) {
    const sinew_patch_frame *frame = work->frame;
    size_t end = 0;
    for (int p = 0; p < work->figure.part_count; p++) {
        const sn_figure_part *part = &work->figure.parts[p];
        size_t start = end;
        while (end < frame->triangle_count &&
               frame->triangle_sources[end] < part->first + part->count)
            end++;
        sn_primitive *primitive = &meshes[part->span]->primitives[part->primitive];
        primitive->index_count = 3 * (end - start);
        primitive->indices = SN_NEW(job, uint32_t, primitive->index_count);
        for (size_t i = 0; i < primitive->index_count; i++)
            primitive->indices[i] = work->numbers[frame->indices[3 * start + i]];
    }
}

sinew_character sn_patch_draft(sn_job *job, const sinew_character *character,
                               const sinew_patch_frame *frame, const float *morph_weights) {
    drafter work = {.frame = frame, .figure = sn_figure_build(job, character, NULL)};
    group_vertices(job, &work);
    sinew_character draft = sn_character_baked(job, character, NULL);
    draft.clip_count = 0;
    carry_triangles(job, &work, carry_meshes(job, &work, character, morph_weights, &draft));
    return draft;
}

sinew_patch_frame sn_patch_frame_read(sn_job *job, const sinew_patch_frame *given) {
    sinew_patch_frame frame;
    sn_read_sized(job, &frame, sizeof frame, given);
    if (!frame.positions || !frame.normals || !frame.rotations || !frame.sets || !frame.sources ||
        !frame.indices || !frame.triangle_sources)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the frame has not been filled");
    return frame;
}

typedef struct character_call {
    const sinew_character *character;
    const sinew_patch_frame *frame;
    sinew_character **posed;
} character_call;

static void make_character(sn_job *job, void *arguments) {
    const character_call *call = arguments;
    const sinew_character *character = call->character;
    sinew_character **posed = call->posed;
    SN_REQUIRE_ARGUMENT(job, posed);
    *posed = NULL;
    SN_REQUIRE_ARGUMENT(job, character);
    sinew_patch_frame frame = sn_patch_frame_read(job, call->frame);
    sinew_character draft = sn_patch_draft(job, character, &frame, NULL);
    *posed = sn_character_publish(job, &draft);
}

sinew_status sinew_patch_frame_to_character(const sinew_context *context,
                                            const sinew_character *character,
                                            const sinew_patch_frame *frame, sinew_character **posed,
                                            sinew_error *error) {
    return sn_run(context, error, make_character, &(character_call){character, frame, posed});
}
