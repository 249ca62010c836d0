/* The map file: {"version": 1, "joints": {"the character's joint": "the motion's joint" or null}}
 */
#include "base/limits.h"
#include "base/pack.h"
#include "io/file.h"
#include "io/json_reader.h"
#include "io/text.h"

#include <sinew/motion.h>

enum { MAP_VERSION = 1 };

typedef struct read_call {
    const char *path;
    sinew_joint_pair **pairs;
    size_t *count;
} read_call;

/* The list ends with a zeroed pair. */
static void pack_pairs(sn_packer *packer, const void *source) {
    const sinew_joint_pair *given = source;
    size_t count = 0;
    while (given[count].joint)
        count++;
    sinew_joint_pair *pairs = sn_pack_editable(packer, given, count + 1, sizeof *pairs);
    for (size_t p = 0; p < count; p++) {
        SN_PACK_STRING(packer, pairs[p].joint);
        SN_PACK_STRING(packer, pairs[p].source);
    }
}

static void read_pairs(sn_job *job, void *arguments) {
    const read_call *call = arguments;
    const char *path = call->path;
    sinew_joint_pair **pairs = call->pairs;
    size_t *count = call->count;
    SN_REQUIRE_ARGUMENT(job, pairs);
    SN_REQUIRE_ARGUMENT(job, count);
    *pairs = NULL;
    *count = 0;
    SN_REQUIRE_ARGUMENT(job, path);
    sn_set_subject(job, sn_text_name(job, sn_text_of(path)));
    sn_json file = sn_json_parse_file(job, sn_file_read(job, path));
    sn_json_check_version(&file, MAP_VERSION);
    sn_json_require(&file, "joints");
    sn_json joints = sn_json_object(&file, "joints");
    size_t size = json_object_size(joints.value), used = 0;
    if (size > SN_MAX_JOINTS)
        sn_json_fail(&joints, SINEW_ERROR_LIMIT, "has %zu pairs; the limit is %d", size,
                     SN_MAX_JOINTS);

    sinew_joint_pair *draft = SN_NEW(job, sinew_joint_pair, size + 1);
    for (void *at = json_object_iter(joints.value); at;
         at = json_object_iter_next(joints.value, at)) {
        const char *joint = json_object_iter_key(at);
        draft[used++] = (sinew_joint_pair){joint, sn_json_string(&joints, joint)};
    }
    *pairs = sn_pack(job, pack_pairs, draft);
    *count = size;
}

sinew_status sinew_joint_pairs_read(const sinew_context *context, const char *path,
                                    sinew_joint_pair **pairs, size_t *count, sinew_error *error) {
    return sn_run(context, error, read_pairs, &(read_call){path, pairs, count});
}

void sinew_joint_pairs_destroy(sinew_joint_pair *pairs) { sn_result_free(pairs); }
