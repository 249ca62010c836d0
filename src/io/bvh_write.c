#include "io/bvh.h"

#include "base/limits.h"
#include "io/name_table.h"
#include "model/clip_frames.h"
#include <sinew/clip.h>

enum { DEEPEST_INDENT = 32 };

typedef struct bvh_writer {
    sn_job *job;
    sn_output *file;
    const sinew_skeleton *skeleton;
    affine *rest;
    bool *shifts;             /* it has position channels */
    int *children, *siblings; /* the first and the next, or -1; the roots are siblings too */
    SN_ARRAY(int) order;      /* as written */
    sn_name_table *names;
} bvh_writer;

static void start_line(const bvh_writer *writer, int depth, const char *text) {
    for (int d = 0; d < depth && d < DEEPEST_INDENT; d++)
        sn_output_text(writer->file, "\t");
    sn_output_text(writer->file, text);
}

static void write_offset(const bvh_writer *writer, int depth, vec3 offset) {
    start_line(writer, depth, "OFFSET ");
    sn_output_floats(writer->file, (float[]){offset.x, offset.y, offset.z}, 3);
    sn_output_text(writer->file, "\n");
}

static void open_joint(const bvh_writer *writer, int depth, const char *name, vec3 offset,
                       bool shifts) {
    start_line(writer, depth, depth == 0 ? "ROOT " : "JOINT ");
    /* Most readers take a name to be one word, and unique. */
    sn_output_format(writer->file, "%s\n",
                     sn_name_table_claim(writer->names, sn_text_word(writer->job, name, "{}#\\")));
    start_line(writer, depth, "{\n");
    write_offset(writer, depth + 1, offset);
    start_line(writer, depth + 1,
               shifts ? "CHANNELS 6 Xposition Yposition Zposition " : "CHANNELS 3 ");
    sn_output_text(writer->file, "Zrotation Xrotation Yrotation\n");
}

static vec3 offset_of(const bvh_writer *writer, const affine *world, int j) {
    int parent = writer->skeleton->joints[j].parent;
    return parent < 0 ? world[j].origin : vec3_sub(world[j].origin, world[parent].origin);
}

static void write_joint(bvh_writer *writer, int j, int depth) {
    const sn_node *joint = &writer->skeleton->joints[j];
    SN_PUSH(writer->job, writer->order, j);
    open_joint(writer, depth, joint->name, offset_of(writer, writer->rest, j), writer->shifts[j]);
    for (int child = writer->children[j]; child >= 0; child = writer->siblings[child])
        write_joint(writer, child, depth + 1);
    if (writer->children[j] < 0) {
        start_line(writer, depth + 1, "End Site\n");
        start_line(writer, depth + 1, "{\n");
        write_offset(writer, depth + 2,
                     joint->has_tail ? affine_vector(writer->rest[j], joint->tail) : (vec3){0});
        start_line(writer, depth + 1, "}\n");
    }
    start_line(writer, depth, "}\n");
}

/* Returns whether it added a root, since few readers take several. */
static bool write_hierarchy(bvh_writer *writer) {
    int first_root = -1;
    for (int j = 0; j < writer->skeleton->joint_count; j++)
        writer->children[j] = -1;
    for (int j = writer->skeleton->joint_count - 1; j >= 0; j--) {
        int parent = writer->skeleton->joints[j].parent;
        int *first = parent < 0 ? &first_root : &writer->children[parent];
        writer->siblings[j] = *first;
        *first = j;
        writer->shifts[j] |= parent < 0;
    }
    bool adds_root = writer->siblings[first_root] >= 0;
    sn_output_text(writer->file, "HIERARCHY\n");
    if (adds_root)
        open_joint(writer, 0, "Scene", (vec3){0}, true);
    for (int root = first_root; root >= 0; root = writer->siblings[root])
        write_joint(writer, root, adds_root);
    if (adds_root)
        sn_output_text(writer->file, "}\n");
    return adds_root;
}

/* Degrees about Z, X and Y. Each angle is taken from what the earlier ones leave, so that the three
   together are exact even near gimbal lock. `angles` holds the last frame's, to stay near them. */
static void update_angles(quat turn, float angles[3]) {
    vec3 y = quat_rotate(turn, vec3_axis(1));
    float level = hypotf(y.x, y.y);
    float about_z = level > 1e-6f ? atan2f(-y.x, y.y) : sn_radians(angles[0]);
    float about_x = atan2f(y.z, level);
    quat swing = quat_mul(quat_about(vec3_axis(2), about_z), quat_about(vec3_axis(0), about_x));
    float about_y = sn_quat_twist(quat_mul(quat_inverse(swing), turn), vec3_axis(1));
    const float radians[3] = {about_z, about_x, about_y};
    for (int k = 0; k < 3; k++) {
        double degrees = sn_degrees(radians[k]);
        degrees += 360 * round((angles[k] - degrees) / 360);
        angles[k] = (float)(round(degrees * 1e4) / 1e4) + 0.f;
    }
}

static void write_frames(const bvh_writer *writer, const sinew_clip *clip, sn_clip_frames frames,
                         bool added_root) {
    sn_job *job = writer->job;
    int count = writer->skeleton->joint_count;
    sinew_transform *pose = SN_NEW(job, sinew_transform, count);
    affine *world = SN_NEW(job, affine, count);
    quat *turns = SN_NEW(job, quat, count), *unrest = SN_NEW(job, quat, count);
    float *angles = SN_NEW(job, float, 3 * count), *line = SN_NEW(job, float, 6 * (count + 1));
    for (int j = 0; j < count; j++)
        unrest[j] = quat_inverse(sn_transform_from_affine(writer->rest[j]).rotation);
    for (int f = 0; f < frames.count; f++) {
        sinew_clip_sample(clip, writer->skeleton, (float)(frames.start + f * frames.step), pose);
        sinew_skeleton_world_matrices(writer->skeleton, pose, world);
        size_t used = added_root ? 6 : 0;
        for (int k = 0; k < count; k++) {
            int j = writer->order.items[k], parent = writer->skeleton->joints[j].parent;
            quat back = parent < 0 ? quat_identity() : quat_inverse(turns[parent]);
            turns[j] = quat_mul(sn_transform_from_affine(world[j]).rotation, unrest[j]);
            update_angles(quat_mul(back, turns[j]), &angles[3 * j]);
            for (int axis = 0; axis < 3 && writer->shifts[j]; axis++)
                line[used++] = vec3_at(quat_rotate(back, offset_of(writer, world, j)), axis);
            for (int axis = 0; axis < 3; axis++)
                line[used++] = angles[3 * j + axis];
        }
        sn_output_floats(writer->file, line, used);
        sn_output_text(writer->file, "\n");
    }
}

/* Exporters key every joint's translation, mostly at its rest value. */
static bool leaves_rest(const sn_track *track, vec3 rest) {
    const vec3 *keys = (const vec3 *)track->values;
    size_t stride = track->interpolation == SN_CUBIC ? 3 : 1;
    for (size_t k = 0; k < track->key_count; k++)
        if (vec3_distance(keys[k * stride + stride / 2], rest) > 1e-5f * vec3_length(rest))
            return true;
    return false;
}

void sn_write_bvh(sn_job *job, const sinew_character *character, sn_output *file,
                  const sinew_write_options *options) {
    (void)options;
    int count = character->skeleton.joint_count;
    if (count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "BVH holds a skeleton, and the character has none");
    const sinew_clip *clip = sinew_character_clip(character, character->clip_count - 1);
    if (character->clip_count > 1)
        sn_warn(job, "BVH holds one clip; this is the last of %d, '%s'", character->clip_count,
                sinew_clip_name(clip));
    sn_clip_frames frames = sn_frames_of_clip(clip);
    frames.count = fmax(frames.count, 1);
    if (frames.count > SN_MAX_FRAMES)
        sn_fail(job, SINEW_ERROR_LIMIT, "the clip has %.0f frames; the limit is %d", frames.count,
                SN_MAX_FRAMES);

    bvh_writer writer = {.job = job,
                         .file = file,
                         .skeleton = &character->skeleton,
                         .rest = sn_skeleton_rest_world(job, &character->skeleton),
                         .shifts = SN_NEW(job, bool, count),
                         .children = SN_NEW(job, int, count),
                         .siblings = SN_NEW(job, int, count),
                         .names = sn_name_table_create(job)};
    for (int t = 0; clip && t < clip->track_count; t++) {
        const sn_track *track = &clip->tracks[t];
        if (track->channel == SN_TRANSLATION &&
            leaves_rest(track, character->nodes[track->node].rest.translation))
            writer.shifts[track->node] = true;
    }
    bool added_root = write_hierarchy(&writer);
    sn_output_format(file, "MOTION\nFrames: %d\nFrame Time: ", (int)frames.count);
    sn_output_floats(file, (float[]){(float)frames.step}, 1);
    sn_output_text(file, "\n");
    write_frames(&writer, clip, frames, added_root);
}
