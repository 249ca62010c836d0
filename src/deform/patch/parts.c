/* Divides a character into rigid parts, one for each joint that carries any of it. */
#include "deform/patch/prepare.h"

#include "geometry/point_tree.h"
#include "geometry/primitives.h"
#include "skin/skin.h"

static const float WELD_DISTANCE = 1e-6f; /* of the figure's size */
static const float ISLAND_SHARE = 0.05f;  /* of the area of its part's largest piece */
/* Unasked, a file's objects are its parts if this much of their area lies in their joint's region,
   and every joint with a region of some size gets an object. */
static const float LEAST_AGREEMENT = 0.8f, NOTABLE_REGION = 0.002f;

static void claim(void *user, sn_near_point found) {
    sn_patch_body *body = user;
    if (body->places[found.index] == SN_NONE)
        body->places[found.index] = body->place_count;
}

static void weld(sn_job *job, sn_patch_body *body) {
    const sn_figure *figure = &body->figure;
    uint32_t count = figure->vertex_count;
    body->places = SN_NEW(job, uint32_t, count);
    body->positions = SN_NEW(job, vec3, count);
    for (uint32_t v = 0; v < count; v++)
        body->places[v] = SN_NONE;
    float distance = WELD_DISTANCE * box3_longest_side(box3_around(figure->positions, count));
    const sn_point_tree *tree = sn_point_tree_build(job, figure->positions, count);
    for (uint32_t v = 0; v < count; v++)
        if (body->places[v] == SN_NONE) {
            body->places[v] = body->place_count;
            sn_visit_points(tree, figure->positions[v], distance, claim, body);
            body->positions[body->place_count++] = figure->positions[v];
        }
    sn_free(job, tree);
    body->triangles = SN_NEW(job, uint32_t, 3 * (size_t)figure->triangle_count);
    for (size_t c = 0; c < 3 * (size_t)figure->triangle_count; c++)
        body->triangles[c] = body->places[figure->triangles[c]];
    body->edges =
        sn_graph_build(job, body->place_count, body->triangles, figure->triangle_count, NULL, 0);
}

/* A twist helper only shares out its bone's twist, which the patches do themselves. */
static uint16_t carrier(const sinew_skeleton *skeleton, int joint) {
    while (skeleton->joints[joint].twist_source >= 0 && skeleton->joints[joint].parent >= 0)
        joint = skeleton->joints[joint].parent;
    return (uint16_t)joint;
}

/* NULL unless most vertices have a weight; the others follow the first joint. */
static uint16_t *strongest_joints(sn_job *job, const sinew_character *character,
                                  const sn_figure *figure) {
    sn_weights weights = sn_figure_weights(job, character, figure);
    uint16_t *regions = SN_NEW(job, uint16_t, figure->vertex_count);
    size_t weighted = 0;
    for (size_t v = 0; v < figure->vertex_count; v++) {
        float most = 0;
        for (size_t i = v * weights.influences; i < (v + 1) * weights.influences; i++)
            if (weights.values[i] > most) {
                most = weights.values[i];
                regions[v] = carrier(&character->skeleton, weights.joints[i]);
            }
        weighted += most > 0;
    }
    return 2 * weighted > figure->vertex_count ? regions : NULL;
}

static uint16_t *find_regions(sn_job *job, const sinew_character *character,
                              const sn_figure *figure, const sinew_patch_options *options) {
    if (options->parts != SINEW_PATCH_PARTS_SEGMENT && !options->segmentation) {
        uint16_t *regions = strongest_joints(job, character, figure);
        if (regions)
            return regions;
        if (options->parts == SINEW_PATCH_PARTS_WEIGHTS)
            sn_fail(job, SINEW_ERROR_DATA, "has no weights to take the parts from");
    }
    sinew_bind_options bind = SINEW_INIT(sinew_bind_options);
    bind.segmentation = options->segmentation;
    bind = sn_bind_options_read(job, &bind);
    sn_surface surface = sn_surface_build(job, figure);
    return sn_segment_figure(job, figure, &surface, &character->skeleton, &bind);
}

/* Gives each of the file's objects and groups to the joint whose region holds most of it, and
   returns whether that agrees with the regions. */
static bool follow_file_parts(sn_job *job, const sn_patch_body *body, const uint16_t *regions,
                              uint32_t *parts) {
    const sn_figure *figure = &body->figure;
    int joint_count = body->skeleton->joint_count;
    float *votes = SN_NEW(job, float, joint_count), *unserved = SN_NEW(job, float, joint_count);
    double agreeing = 0, total = 0;
    for (int p = 0; p < figure->part_count; p++) {
        const uint32_t *corners = &figure->triangles[3 * (size_t)figure->parts[p].first];
        size_t corner_count = 3 * (size_t)figure->parts[p].count;
        uint32_t winner = 0;
        for (size_t c = 0; c < corner_count; c++) {
            uint32_t joint = regions[corners[c]];
            float area = sn_face_area(figure->positions, &corners[c - c % 3]);
            total += area;
            votes[joint] += area;
            unserved[joint] += area;
            winner = votes[joint] >= votes[winner] ? joint : winner;
        }
        agreeing += votes[winner];
        unserved[winner] = corner_count > 0 ? -INFINITY : unserved[winner];
        for (size_t c = 0; c < corner_count; c++) {
            uint32_t *part = &parts[body->places[corners[c]]];
            *part = *part == SN_NONE || winner > *part ? winner : *part;
            votes[regions[corners[c]]] = 0;
        }
    }
    for (int j = 0; j < joint_count; j++)
        if (unserved[j] > NOTABLE_REGION * total)
            return false;
    return agreeing >= LEAST_AGREEMENT * total;
}

/* Small stray pieces of a part join a neighbour, since each would get a boundary of its own. */
static void absorb_islands(sn_job *job, sn_patch_body *body) {
    sn_mark mark = sn_scratch_mark(job);
    uint32_t *pieces = SN_NEW(job, uint32_t, body->place_count);
    uint32_t piece_count = sn_graph_pieces(&body->edges, body->parts, pieces);
    float *areas = SN_NEW(job, float, piece_count);
    for (size_t c = 0; c < 3 * (size_t)body->figure.triangle_count; c++)
        areas[pieces[body->triangles[c]]] +=
            sn_face_area(body->positions, &body->triangles[c - c % 3]);
    float *largest = SN_NEW(job, float, body->skeleton->joint_count);
    for (uint32_t p = 0; p < body->place_count; p++)
        largest[body->parts[p]] = sn_max(largest[body->parts[p]], areas[pieces[p]]);

    float *host_areas = SN_CLONE(job, float, areas, piece_count);
    uint32_t *host_parts = SN_NEW(job, uint32_t, piece_count);
    for (uint32_t p = 0; p < body->place_count; p++) {
        if (areas[pieces[p]] >= ISLAND_SHARE * largest[body->parts[p]])
            continue;
        for (uint32_t slot = body->edges.first[p]; slot < body->edges.first[p + 1]; slot++) {
            uint32_t other = body->edges.neighbours[slot];
            if (areas[pieces[other]] > host_areas[pieces[p]]) {
                host_areas[pieces[p]] = areas[pieces[other]];
                host_parts[pieces[p]] = body->parts[other];
            }
        }
    }
    for (uint32_t p = 0; p < body->place_count; p++)
        if (host_areas[pieces[p]] > areas[pieces[p]])
            body->parts[p] = host_parts[pieces[p]];
    sn_release(job, mark);
}

/* True if they are the file's own. */
static bool assign_parts(sn_job *job, const sinew_character *character,
                         const sinew_patch_options *options, sn_patch_body *body) {
    const uint16_t *regions = find_regions(job, character, &body->figure, options);
    for (uint32_t p = 0; p < body->place_count; p++)
        body->parts[p] = SN_NONE;
    bool from_file = options->parts == SINEW_PATCH_PARTS_FILE;
    if (from_file && body->figure.part_count < 2)
        sn_fail(job, SINEW_ERROR_DATA, "has only one object or group, which cannot be its parts");
    if (from_file || (options->parts == SINEW_PATCH_PARTS_AUTO && !options->segmentation &&
                      body->figure.part_count > 1))
        from_file |= follow_file_parts(job, body, regions, body->parts);
    for (uint32_t v = 0; v < body->figure.vertex_count; v++)
        if (!from_file || body->parts[body->places[v]] == SN_NONE)
            body->parts[body->places[v]] = regions[v];
    return from_file;
}

/* A place that several of the file's parts share belongs to one of them, but lies right on their
 * boundary. */
static float *file_margins(sn_job *job, const sn_patch_body *body) {
    const sn_figure *figure = &body->figure;
    float *margins = SN_NEW(job, float, body->place_count);
    int *seen_in = SN_NEW(job, int, body->place_count);
    for (int p = 0; p < figure->part_count; p++)
        for (size_t c = 0; c < 3 * (size_t)figure->parts[p].count; c++) {
            uint32_t place = body->triangles[3 * (size_t)figure->parts[p].first + c];
            if (seen_in[place] != p + 1)
                margins[place] = seen_in[place] == 0 ? 1 : 0;
            seen_in[place] = p + 1;
        }
    sn_free(job, seen_in);
    return margins;
}

sn_patch_body sn_patch_divide(sn_job *job, const sinew_character *character,
                              const sinew_patch_options *options) {
    sn_patch_body body = {.skeleton = &character->skeleton,
                          .rest = sn_skeleton_rest_world(job, &character->skeleton),
                          .figure = sn_figure_build(job, character, NULL)};
    if (body.figure.triangle_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no triangles to patch");
    weld(job, &body);
    body.parts = SN_NEW(job, uint32_t, body.place_count);
    sn_mark mark = sn_scratch_mark(job);
    bool from_file = assign_parts(job, character, options, &body);
    sn_release(job, mark);
    if (from_file) {
        body.margins = file_margins(job, &body);
    } else {
        absorb_islands(job, &body);
        sn_patch_straighten(job, &body);
        absorb_islands(job, &body);
    }
    return body;
}
