/* The paper's measures of a frame: curvature and volume (section 7.2). */
#include "deform/patch/draft.h"
#include "deform/patch/prepare.h"
#include "deform/pose/volume.h"
#include "geometry/primitives.h"

/* The mesh at rest or in a frame. */
typedef struct shape {
    const vec3 *positions, *normals;
    const uint32_t *triangles;
    size_t triangle_count;
} shape;

static shape shape_at_rest(sn_job *job, const sn_patch_mesh *mesh) {
    vec3 *positions = SN_NEW(job, vec3, mesh->vertex_count);
    vec3 *normals = SN_NEW(job, vec3, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++) {
        positions[v] = mesh->sites[mesh->vertices[v].site].rest;
        normals[v] = mesh->vertices[v].normal;
    }
    return (shape){positions, normals, mesh->triangles, mesh->triangle_count};
}

static double enclosed_volume(sn_job *job, const sn_patch_mesh *mesh, const shape *of) {
    sn_solid solid =
        sn_solid_build(job, of->positions, mesh->vertex_count, of->triangles, of->triangle_count);
    return sn_solid_volume(&solid, of->positions);
}

static const sn_patch_site *site_of(const sn_patch_mesh *mesh, uint32_t vertex) {
    return &mesh->sites[mesh->vertices[vertex].site];
}

/* Each of a part's own triangles has one of the figure's vertices; a front patch's have none. */
static uint32_t part_of(const sn_patch_mesh *mesh, const uint32_t *corners) {
    for (int k = 0; k < 3; k++)
        if (site_of(mesh, corners[k])->cut == SN_NONE)
            return site_of(mesh, corners[k])->part;
    return SN_NONE;
}

/* The last corner of a front patch's triangle is never a junction. */
static uint32_t boundary_of(const sn_patch_mesh *mesh, const uint32_t *corners) {
    return mesh->cuts[site_of(mesh, corners[2])->cut].boundary;
}

static uint32_t most_open_boundary(sn_job *job, const sn_patch_mesh *mesh, const shape *posed) {
    float *areas = SN_NEW(job, float, mesh->boundary_count);
    uint32_t best = SN_NONE;
    for (size_t t = 0; t < posed->triangle_count; t++) {
        const uint32_t *corners = &posed->triangles[3 * t];
        if (part_of(mesh, corners) != SN_NONE)
            continue;
        uint32_t b = boundary_of(mesh, corners);
        areas[b] += sn_face_area(posed->positions, corners);
        best = best == SN_NONE || areas[b] > areas[best] ? b : best;
    }
    return best;
}

/* Of a boundary's two parts and its patch, capped at their other boundaries. */
static double joint_volume(sn_job *job, const sn_patch_mesh *mesh, const shape *of, uint32_t b) {
    const uint32_t *parts = mesh->boundaries[b].parts;
    uint32_t *triangles = SN_NEW(job, uint32_t, 3 * of->triangle_count);
    shape both = {.positions = of->positions, .triangles = triangles};
    for (size_t t = 0; t < of->triangle_count; t++) {
        const uint32_t *corners = &of->triangles[3 * t];
        uint32_t part = part_of(mesh, corners);
        if (part == SN_NONE ? boundary_of(mesh, corners) != b
                            : part != parts[0] && part != parts[1])
            continue;
        for (size_t k = 0; k < 3; k++)
            triangles[3 * both.triangle_count + k] = corners[k];
        both.triangle_count++;
    }
    return enclosed_volume(job, mesh, &both);
}

/* The median over the vertices that are, or are not, of a patch. NULL `sets`: none is. */
static double median_curvature(sn_job *job, const sn_patch_mesh *mesh, const shape *of,
                               const uint8_t *sets, bool of_patches) {
    float *cosines = SN_NEW(job, float, mesh->vertex_count);
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        cosines[v] = INFINITY;
    for (uint32_t c = 0; c < 3 * of->triangle_count; c++) {
        uint32_t a = of->triangles[c], b = of->triangles[sn_next_corner(c)];
        float cosine = vec3_dot(of->normals[a], of->normals[b]);
        cosines[a] = sn_min(cosine, cosines[a]);
        cosines[b] = sn_min(cosine, cosines[b]);
    }
    size_t count = 0;
    for (uint32_t v = 0; v < mesh->vertex_count; v++)
        if (cosines[v] < INFINITY && (sets && sets[v] >= SINEW_PATCH_OPENING) == of_patches)
            cosines[count++] = cosines[v];
    return count > 0 ? acosf(sn_clamp(sn_patch_median(cosines, count), -1, 1)) : 0;
}

static void count_joints(sn_job *job, const sinew_patcher *patcher, sinew_patch_measures *found) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    const uint32_t *longest = sn_patch_main_boundaries(job, mesh->boundaries, mesh->boundary_count,
                                                       patcher->skeleton.joint_count);
    for (int j = 0; j < patcher->skeleton.joint_count; j++)
        if (longest[j] != SN_NONE) {
            found->patched_joints += mesh->boundaries[longest[j]].is_hinge;
            found->blended_joints += !mesh->boundaries[longest[j]].is_hinge;
        }
}

typedef struct measure_call {
    const sinew_patcher *patcher;
    const sinew_patch_frame *frame;
    sinew_patch_measures *measures;
} measure_call;

static void measure(sn_job *job, void *arguments) {
    const measure_call *call = arguments;
    const sinew_patcher *patcher = call->patcher;
    sinew_patch_measures *measures = call->measures;
    SN_REQUIRE_ARGUMENT(job, patcher);
    SN_REQUIRE_ARGUMENT(job, measures);
    const sn_patch_mesh *mesh = &patcher->mesh;
    sinew_patch_frame frame = sn_patch_frame_read(job, call->frame);
    if (frame.sources != mesh->sources)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the frame was not made by this patcher");

    shape rest = shape_at_rest(job, mesh);
    shape posed = {frame.positions, frame.normals, frame.indices, frame.triangle_count};
    sinew_patch_measures found = {
        .struct_size = sizeof found,
        .rest_volume = enclosed_volume(job, mesh, &rest),
        .volume = enclosed_volume(job, mesh, &posed),
        .joint = -1,
        .rest_curvature = median_curvature(job, mesh, &rest, NULL, false),
        .part_curvature = median_curvature(job, mesh, &posed, frame.sets, false),
        .patch_curvature = median_curvature(job, mesh, &posed, frame.sets, true)};
    count_joints(job, patcher, &found);
    for (size_t v = 0; v < frame.vertex_count; v++)
        found.set_counts[frame.sets[v]]++;
    uint32_t b = most_open_boundary(job, mesh, &posed);
    if (b != SN_NONE) {
        double before = joint_volume(job, mesh, &rest, b);
        found.joint = mesh->boundaries[b].joint;
        found.joint_volume_change =
            before != 0 ? joint_volume(job, mesh, &posed, b) / before - 1 : 0;
    }
    sn_write_sized(measures, &found, sizeof found);
}

sinew_status sinew_patcher_measure(const sinew_context *context, const sinew_patcher *patcher,
                                   const sinew_patch_frame *frame, sinew_patch_measures *measures,
                                   sinew_error *error) {
    return sn_run(context, error, measure, &(measure_call){patcher, frame, measures});
}
