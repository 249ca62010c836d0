#include "io/json_writer.h"
#include "io/name_table.h"
#include "io/skeleton_json.h"

/* A child this near to a tail, in lengths of the bone, is at it. */
static const float SAME_PLACE = 1e-4f;

/* Rounds to seven digits at the skeleton's size, so that a zero does not read -1.8e-9. */
static float tidy(float value, double step) { return (float)(rint(value / step) * step + 0.0); }

static void put_point(sn_json_writer *json, const char *key, vec3 point, double step) {
    sn_put_vec3(json, key, (vec3){tidy(point.x, step), tidy(point.y, step), tidy(point.z, step)});
}

/* For each joint, the child that its bone ends at, or 0. */
static int *find_tail_joints(sn_job *job, const sinew_skeleton *skeleton, const affine *world) {
    int *ends = SN_NEW(job, int, skeleton->joint_count);
    for (int j = skeleton->joint_count - 1; j > 0; j--) {
        int parent = skeleton->joints[j].parent;
        if (parent < 0 || !skeleton->joints[parent].has_tail ||
            skeleton->joints[j].twist_source >= 0)
            continue;
        vec3 tail = affine_point(world[parent], skeleton->joints[parent].tail);
        if (vec3_distance(tail, world[j].origin) <
            SAME_PLACE * vec3_distance(tail, world[parent].origin))
            ends[parent] = j;
    }
    return ends;
}

static const char **unique_names(sn_job *job, const sinew_skeleton *skeleton) {
    sn_name_table *taken = sn_name_table_create(job);
    const char **names = SN_NEW(job, const char *, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++)
        names[j] = sn_name_table_claim(taken, *skeleton->joints[j].name ? skeleton->joints[j].name
                                                                        : "joint");
    return names;
}

static double rounding_step(const affine *world, int count) {
    box3 box = box3_empty();
    for (int j = 0; j < count; j++)
        box = box3_include(box, world[j].origin);
    double size = box3_longest_side(box);
    return pow(10, floor(log10(size > 0 && isfinite(size) ? size : 1)) - 7);
}

void sn_write_skeleton_json(sn_job *job, const sinew_character *character, sn_output *file,
                            __attribute__((unused)) const sinew_write_options *options) {
    const sinew_skeleton *skeleton = &character->skeleton;
    if (skeleton->joint_count == 0)
        sn_fail(job, SINEW_ERROR_DATA, "a skeleton file needs joints, and this character has none");
    const affine *world = sn_skeleton_rest_world(job, skeleton);
    const char **names = unique_names(job, skeleton);
    const int *tail_joints = find_tail_joints(job, skeleton, world);
    double step = rounding_step(world, skeleton->joint_count);

    sn_json_writer json = {.job = job, .line_depth = 2};
    sn_put_object(&json, NULL);
    sn_put_string(&json, "format", SN_SKELETON_FORMAT);
    sn_put_integer(&json, "version", SN_SKELETON_VERSION);
    sn_put_array(&json, "joints");
    for (int j = 0; j < skeleton->joint_count; j++) {
        const sn_node *joint = &skeleton->joints[j];
        quat q = sn_transform_from_affine(world[j]).rotation;
        sn_put_object(&json, NULL);
        sn_put_string(&json, "name", names[j]);
        sn_put_string(&json, "parent", joint->parent >= 0 ? names[joint->parent] : NULL);
        put_point(&json, "position", world[j].origin, step);
        if (tail_joints[j] > 0)
            sn_put_string(&json, "tail", names[tail_joints[j]]);
        else if (joint->has_tail)
            put_point(&json, "tail", affine_point(world[j], joint->tail), step);
        sn_put_quat(&json, "rotation",
                    (quat){tidy(q.x, 1e-7), tidy(q.y, 1e-7), tidy(q.z, 1e-7), tidy(q.w, 1e-7)});
        sn_put_string(&json, "role", joint->role);
        if (!joint->deforms)
            sn_put_bool(&json, "deforms", false);
        if (joint->twist_source >= 0) {
            sn_put_string(&json, "twistSource", names[joint->twist_source]);
            sn_put_float(&json, "twistShare", joint->twist_share);
        }
        sn_put_end(&json);
    }
    sn_put_end(&json);
    sn_put_end(&json);
    sn_output_bytes(file, json.text, json.length);
}
