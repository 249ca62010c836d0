#include "io/assimp/import.h"

#include <assimp/cimport.h>
#include <assimp/config.h>
#include <limits.h>

static void release_scene(void *scene) { aiReleaseImport(scene); }

const struct aiScene *sn_assimp_import(sn_job *job, sn_bytes bytes, const char *hint,
                                       const char **cause) {
    if (bytes.size > INT_MAX)
        sn_fail(job, SINEW_ERROR_LIMIT, "%zu bytes are beyond assimp's limit of 2 GiB", bytes.size);
    /* The command guards this stage against crashes and hangs. */
    sn_progress(job, "import", 0);
    struct aiPropertyStore *settings = aiCreatePropertyStore();
    /* assimp's own folding of pivots loses their animation, so fold.c does it. */
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_CAMERAS, 0);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_FBX_READ_LIGHTS, 0);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_NO_SKELETON_MESHES, 1);
    aiSetImportPropertyInteger(settings, AI_CONFIG_IMPORT_REMOVE_EMPTY_BONES, 0);
    const struct aiScene *scene = aiImportFileFromMemoryWithProperties(
        (const char *)bytes.data, (unsigned)bytes.size, 0, hint, settings);
    aiReleasePropertyStore(settings);
    if (scene)
        sn_defer(job, release_scene, (void *)scene);
    else
        *cause = sn_text_name(job, sn_text_of(aiGetErrorString()));
    sn_progress(job, "read", 0.5f);
    return scene;
}

sinew_character sn_read_fbx(sn_job *job, const sn_source *source) {
    const char *cause = NULL;
    const struct aiScene *scene = sn_assimp_import(job, source->bytes, "fbx", &cause);
    if (!scene)
        sn_fail(job, SINEW_ERROR_FORMAT, "cannot be read as FBX: %s", cause);
    return sn_assimp_character(job, source, scene, NULL);
}
