/* FBX and COLLADA through assimp's C API, and the one way into that library. */
#ifndef SN_IO_ASSIMP_IMPORT_H
#define SN_IO_ASSIMP_IMPORT_H

#include "io/formats.h"
#include "io/name_table.h"

struct aiScene;

/* Imports bytes of the format with the extension `hint`, such as "fbx", as they stand. The scene
   is freed with the job's scratch memory. NULL if assimp refuses them; then `cause` says why. */
const struct aiScene *sn_assimp_import(sn_job *job, sn_bytes bytes, const char *hint,
                                       const char **cause);

typedef struct sn_noted_target {
    const char *name;
    const float *coordinates; /* xyz for each of the mesh's vertices */
    float weight;
    bool is_relative;
} sn_noted_target;

/* What a node, a mesh or a material is beside its id. */
typedef struct sn_label {
    const char *name, *role;
    const char *twist_source; /* an id */
    bool is_joint, is_control, has_tail;
    vec3 tail;
    float twist_share;

    size_t vertex_count; /* of a mesh; if there are any, its last colour set holds their numbers */
    int target_count;
    sn_noted_target *targets;
    size_t coordinate_count;
    const float *coordinates; /* of a mesh that is some morph's target */
} sn_label;

/* What a COLLADA document says and assimp does not pass on. */
typedef struct sn_import_notes {
    sn_name_table *labels_by_id; /* assimp calls things by their ids */
    sn_label *labels;
    int image_count, clip_count; /* assimp names textures and animations by numbers of ours */
    struct sn_noted_image {
        const char *name, *reference;
        sn_bytes embedded;
    } * images;
    struct sn_noted_clip {
        const char *name;
        int animation;
        float start, end; /* seconds on the document's one time line */
    } * clips;
} sn_import_notes;

/* An arranged draft in metres, +Y up. `notes` is NULL for FBX. */
sinew_character sn_assimp_character(sn_job *job, const sn_source *source,
                                    const struct aiScene *scene, const sn_import_notes *notes);

sn_reader_fn sn_read_fbx;

#endif
