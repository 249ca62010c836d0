#include "deform/patch/prepare.h"

#include <string.h>

static void pack_groups(sn_packer *packer, sn_groups *groups, size_t count, size_t item_count) {
    SN_PACK(packer, groups->first, count + 1);
    SN_PACK(packer, groups->items, item_count);
}

static void pack_mesh(sn_packer *packer, sn_patch_mesh *mesh, int joint_count) {
    size_t all_segments = mesh->segment_count + mesh->repeat_count;
    size_t corner_count = 3 * (size_t)mesh->triangle_count;
    SN_PACK(packer, mesh->sites, mesh->site_count);
    SN_PACK(packer, mesh->first_links, 2 * mesh->boundary_count + 1);
    SN_PACK(packer, mesh->links, mesh->link_count);
    pack_groups(packer, &mesh->fans, mesh->site_count, 2 * corner_count);
    SN_PACK(packer, mesh->cuts, mesh->cut_count);
    SN_PACK(packer, mesh->segments, all_segments);
    SN_PACK(packer, mesh->boundaries, mesh->boundary_count);
    pack_groups(packer, &mesh->boundary_segments, mesh->boundary_count, all_segments);
    SN_PACK(packer, mesh->boxes, joint_count);
    SN_PACK(packer, mesh->vertices, mesh->vertex_count);
    SN_PACK(packer, mesh->sources, mesh->vertex_count);
    SN_PACK(packer, mesh->triangles, corner_count);
    SN_PACK(packer, mesh->triangle_sites, corner_count);
    SN_PACK(packer, mesh->triangle_sources, mesh->triangle_count);
}

static void *pack_zeros(sn_packer *packer, size_t count, size_t size) {
    /* The block starts out zeroed, so it is enough to step over it. */
    void *room = sn_pack_array(packer, packer, 0, size);
    packer->used += (count * size / sizeof(max_align_t) + 1) * sizeof(max_align_t);
    return room;
}

#define PACK_ROOM(packer, field, count) ((field) = pack_zeros(packer, count, sizeof *(field)))

void sn_patch_pack_frame_room(sn_packer *packer, const sinew_patcher *patcher, sn_patch_pose *pose,
                              sn_patch_output *output) {
    const sn_patch_mesh *mesh = &patcher->mesh;
    int joint_count = patcher->skeleton.joint_count;
    PACK_ROOM(packer, pose->parts, joint_count);
    PACK_ROOM(packer, pose->hinges, mesh->boundary_count);
    PACK_ROOM(packer, pose->world, joint_count);
    PACK_ROOM(packer, output->positions, mesh->vertex_count);
    PACK_ROOM(packer, output->normals, mesh->vertex_count);
    PACK_ROOM(packer, output->rotations, mesh->vertex_count);
    PACK_ROOM(packer, output->sets, mesh->vertex_count);
    PACK_ROOM(packer, output->stand_ins, mesh->vertex_count);
    PACK_ROOM(packer, output->triangles, 3 * (size_t)mesh->triangle_capacity);
    PACK_ROOM(packer, output->triangle_sources, mesh->triangle_capacity);
}

static void pack_patcher(sn_packer *packer, const void *source) {
    sinew_patcher *patcher = sn_pack_editable(packer, source, 1, sizeof *patcher);
    int joint_count = patcher->skeleton.joint_count;
    const sn_patch_mesh *mesh = &patcher->mesh;
    patcher->skeleton.joints = sn_pack_nodes(packer, patcher->skeleton.joints, joint_count);
    SN_PACK(packer, patcher->inverse_rest, joint_count);
    pack_mesh(packer, &patcher->mesh, joint_count);

    sn_patch_pack_frame_room(packer, patcher, &patcher->pose, &patcher->output);
    PACK_ROOM(packer, patcher->work.rigid, mesh->site_count);
    PACK_ROOM(packer, patcher->work.positions, mesh->site_count);
    PACK_ROOM(packer, patcher->work.bends, mesh->site_count);
    PACK_ROOM(packer, patcher->work.is_bent, mesh->site_count);
    PACK_ROOM(packer, patcher->work.turns, mesh->site_count);
    PACK_ROOM(packer, patcher->work.sets, mesh->site_count);
    PACK_ROOM(packer, patcher->work.moved, mesh->site_count);
    PACK_ROOM(packer, patcher->work.swells, mesh->link_count);
    PACK_ROOM(packer, patcher->work.moves, mesh->link_count);
    PACK_ROOM(packer, patcher->work.amounts, mesh->boundary_count);
    PACK_ROOM(packer, patcher->work.steps, mesh->cut_count);
}

static sinew_patch_options read_options(sn_job *job, const sinew_patch_options *given) {
    sinew_patch_options options;
    sn_read_sized(job, &options, sizeof options, given);
    if ((unsigned)options.parts > SINEW_PATCH_PARTS_SEGMENT ||
        (unsigned)options.arc > SINEW_PATCH_ARC_IN_BETWEEN ||
        (unsigned)options.volume > SINEW_PATCH_VOLUME_FREE)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the patches' parts, arc or volume is no known choice");
    if (options.segmentation && options.parts == SINEW_PATCH_PARTS_WEIGHTS)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "parts from the weights need no segmentation");
    return options;
}

/* As few warnings as hold all the names, since a face may have dozens of such joints. */
static void warn_of_blends(sn_job *job, const sinew_skeleton *skeleton,
                           const sn_patch_outline *outline) {
    enum { FULL_LIST = 110 }; /* characters */
    const uint32_t *longest = sn_patch_main_boundaries(
        job, outline->boundaries, outline->boundary_count, skeleton->joint_count);
    const char *names = "";
    for (int j = 0; j < skeleton->joint_count; j++) {
        if (longest[j] != SN_NONE && !outline->boundaries[longest[j]].is_hinge)
            names = sn_format(job, "%s%s'%s'", names, *names ? ", " : "", skeleton->joints[j].name);
        if (*names && (strlen(names) > FULL_LIST || j + 1 == skeleton->joint_count)) {
            sn_warn(job, "blended, not patched, since no boundary goes round the joint: %s", names);
            names = "";
        }
    }
}

typedef struct create_call {
    const sinew_character *character;
    const sinew_patch_options *options;
    sinew_patcher **patcher;
} create_call;

static void create(sn_job *job, void *arguments) {
    const create_call *call = arguments;
    const sinew_character *character = call->character;
    sinew_patcher **patcher = call->patcher;
    SN_REQUIRE_ARGUMENT(job, patcher);
    *patcher = NULL;
    SN_REQUIRE_ARGUMENT(job, character);
    sinew_patcher draft = {.options = read_options(job, call->options),
                           .skeleton = character->skeleton};
    sn_set_subject(job, character->name);
    if (draft.skeleton.joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "has no skeleton; rig it first");

    sn_progress(job, "parts", 0);
    sn_patch_body body = sn_patch_divide(job, character, &draft.options);
    sn_progress(job, "boundaries", 0);
    sn_patch_outline outline = sn_patch_trace(job, &body);
    sn_patch_survey(job, &body, &outline);
    sn_patch_close_rings(job, &body, &outline);
    sn_patch_survey(job, &body, &outline);
    affine *boxes = sn_patch_fit_boxes(job, &body, &outline);
    warn_of_blends(job, &draft.skeleton, &outline);
    draft.mesh = sn_patch_cut_mesh(job, &body, &outline,
                                   sn_figure_normals(job, character, &body.figure, NULL));
    draft.mesh.boxes = boxes;
    sn_patch_link_sites(job, &body, &outline, &draft.mesh);
    draft.inverse_rest = SN_NEW(job, affine, draft.skeleton.joint_count);
    for (int j = 0; j < draft.skeleton.joint_count; j++)
        draft.inverse_rest[j] = sn_affine_inverse(body.rest[j]);
    sn_progress(job, "boundaries", 1);
    *patcher = sn_pack(job, pack_patcher, &draft);
}

sinew_status sinew_patcher_create(const sinew_context *context, const sinew_character *character,
                                  const sinew_patch_options *options, sinew_patcher **patcher,
                                  sinew_error *error) {
    return sn_run(context, error, create, &(create_call){character, options, patcher});
}

void sinew_patcher_destroy(sinew_patcher *patcher) { sn_result_free(patcher); }

void sinew_patcher_apply(sinew_patcher *patcher, const sinew_transform *pose, const float *twists,
                         sinew_patch_frame *frame) {
    if (!patcher)
        return;
    sn_patch_read_pose(patcher, pose, twists, &patcher->pose);
    sn_patch_classify(patcher);
    sn_patch_add_vertices(patcher);
    sn_patch_measure_bends(patcher);
    if (patcher->options.volume == SINEW_PATCH_VOLUME_KEEP)
        sn_patch_keep_volume(patcher);
    sn_patch_adjust_normals(patcher);
    sn_patch_triangulate(patcher);
    sn_patch_describe(&patcher->mesh, &patcher->output, frame);
}

void sn_patch_describe(const sn_patch_mesh *mesh, const sn_patch_output *output,
                       sinew_patch_frame *frame) {
    sinew_patch_frame own = {.struct_size = sizeof own,
                             .vertex_count = mesh->vertex_count,
                             .triangle_count = output->triangle_count,
                             .positions = output->positions,
                             .normals = output->normals,
                             .rotations = output->rotations,
                             .sets = output->sets,
                             .sources = mesh->sources,
                             .indices = output->triangles,
                             .triangle_sources = output->triangle_sources};
    sn_write_sized(frame, &own, sizeof own);
}
