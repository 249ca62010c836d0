#include "base/limits.h"
#include "io/json_reader.h"
#include "io/name_table.h"
#include "io/skeleton_json.h"
#include "model/joint_frames.h"

#include <string.h>

/* Squares of lengths must fit a float. */
static const float FARTHEST = 1e15f;

/* People edit these files, so a mistyped key must not pass for a missing one. */
static void warn_of_unknown_keys(const sn_json *spec) {
    static const char *const known[] = {"name", "parent",  "position",    "tail",       "rotation",
                                        "role", "deforms", "twistSource", "twistShare", "comment"};
    const char *key;
    json_t *value;
    json_object_foreach(spec->value, key, value) {
        size_t k = 0;
        while (k < SN_COUNT(known) && strcmp(key, known[k]) != 0)
            k++;
        if (k == SN_COUNT(known))
            sn_warn(spec->job, "joints[%zu]: ignored the unknown key \"%s\"", spec->index, key);
    }
}

static vec3 read_point(const sn_json *spec, const char *key) {
    sn_json_require(spec, key);
    vec3 point = sn_json_vec3(spec, key, (vec3){0, 0, 0});
    if (!(vec3_length(point) < FARTHEST))
        sn_json_fail(spec, SINEW_ERROR_LIMIT, "its %s lies beyond the limit of 1e15", key);
    return point;
}

static int named_joint(const sn_json *spec, const char *key, const sn_name_table *numbers) {
    const char *name = sn_json_string(spec, key);
    int joint = sn_name_table_find(numbers, name);
    if (name && joint < 0)
        sn_json_fail(spec, SINEW_ERROR_FORMAT, "the %s of '%s' is '%s', but no joint has that name",
                     key, sn_json_string(spec, "name"), name);
    return joint;
}

static sn_name_table *number_joints(const sn_json *list) {
    sn_name_table *numbers = sn_name_table_create(list->job);
    for (int j = 0; j < sn_json_length(list); j++) {
        sn_json spec = sn_json_item(list, j);
        warn_of_unknown_keys(&spec);
        sn_json_require(&spec, "name");
        const char *name = sn_json_string(&spec, "name");
        if (sn_name_table_find(numbers, name) >= 0)
            sn_json_fail(&spec, SINEW_ERROR_FORMAT, "joints[%d] is called '%s' already",
                         sn_name_table_find(numbers, name), name);
        sn_name_table_set(numbers, name, j);
    }
    return numbers;
}

static sn_node read_joint(const sn_json *spec, const sn_name_table *numbers) {
    sn_node joint =
        sn_node_named(sn_json_string(spec, "name"), named_joint(spec, "parent", numbers));
    joint.role = sn_json_string(spec, "role");
    joint.deforms = sn_json_bool(spec, "deforms", true);
    joint.twist_source = named_joint(spec, "twistSource", numbers);
    joint.twist_share = sn_json_float(spec, "twistShare", 0);
    joint.origin = (int)spec->index;
    return joint;
}

static sn_joint_place read_place(const sn_json *spec, const sn_name_table *numbers) {
    sn_joint_place place = {.position = read_point(spec, "position"),
                            .has_rotation = sn_json_member(spec, "rotation").value != NULL,
                            .rotation = sn_json_quat(spec, "rotation", quat_identity())};
    const json_t *tail = sn_json_member(spec, "tail").value;
    int tail_joint = sn_name_table_find(numbers, json_string_value(tail));
    if (tail_joint >= 0) {
        sn_json other = sn_json_item(spec->parent, tail_joint);
        place.tail = read_point(&other, "position");
        place.has_tail = true;
    } else if (json_is_string(tail)) {
        /* Deleting a joint should not break its parent. */
        sn_warn(spec->job, "joints[%zu]: ignored its tail, since no joint is called '%s'",
                spec->index, json_string_value(tail));
    } else if (tail) {
        place.tail = read_point(spec, "tail");
        place.has_tail = true;
    }
    return place;
}

sinew_character sn_read_skeleton_json(sn_job *job, const sn_source *source) {
    sn_json root = sn_json_parse_file(job, source->bytes);
    const char *format = json_string_value(sn_json_member(&root, "format").value);
    if (format ? strcmp(format, SN_SKELETON_FORMAT) != 0 : !sn_json_member(&root, "joints").value)
        sn_fail(job, SINEW_ERROR_FORMAT,
                "is no skeleton file, which has \"format\": \"" SN_SKELETON_FORMAT "\"");
    sn_json_check_version(&root, SN_SKELETON_VERSION);
    sn_json list = sn_json_array(&root, "joints", SN_MAX_JOINTS);
    int count = sn_json_length(&list);
    if (count == 0)
        sn_fail(job, SINEW_ERROR_FORMAT, "has no joints");

    const sn_name_table *numbers = number_joints(&list);
    sinew_character draft = {.node_count = count, .nodes = SN_NEW(job, sn_node, count)};
    for (int j = 0; j < count; j++) {
        sn_json spec = sn_json_item(&list, j);
        draft.nodes[j] = read_joint(&spec, numbers);
    }
    sn_character_arrange(job, &draft);
    sn_joint_place *places = SN_NEW(job, sn_joint_place, count);
    for (int j = 0; j < count; j++) {
        sn_json spec = sn_json_item(&list, draft.nodes[j].origin);
        places[j] = read_place(&spec, numbers);
    }
    sn_place_joints(job, &draft.skeleton, places);
    return draft;
}
