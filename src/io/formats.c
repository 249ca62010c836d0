#include "io/formats.h"

#include "io/assimp/import.h"
#include "io/bvh.h"
#include "io/collada/collada.h"
#include "io/file.h"
#include "io/gltf/gltf.h"
#include "io/mesh/mesh_formats.h"
#include "io/signature.h"
#include "io/skeleton_json.h"

#include <string.h>
#include <sys/stat.h>

typedef struct file_format {
    const char *extension;
    sn_reader_fn *read;
    sn_writer_fn *write; /* or NULL */
} file_format;

/* sn_signature_of() names formats by these extensions. */
static const file_format FORMATS[] = {
    {".glb", sn_read_gltf, sn_write_glb},
    {".gltf", sn_read_gltf, sn_write_gltf},
    {".vrm", sn_read_gltf, NULL},
    {".fbx", sn_read_fbx, NULL},
    {".dae", sn_read_collada, sn_write_collada},
    {".json", sn_read_skeleton_json, sn_write_skeleton_json},

    {".bvh", sn_read_bvh, sn_write_bvh},

    {".obj", sn_read_obj, sn_write_obj},
    {".ply", sn_read_ply, sn_write_ply},
    {".stl", sn_read_stl, NULL},
    {".off", sn_read_off, NULL},
};

static const file_format *format_with(const char *extension) {
    for (size_t f = 0; extension && f < SN_COUNT(FORMATS); f++)
        if (sn_text_is(sn_text_of(extension), FORMATS[f].extension))
            return &FORMATS[f];
    return NULL;
}

static const char *list_extensions(sn_job *job, bool written) {
    const char *list = "";
    for (size_t f = 0; f < SN_COUNT(FORMATS); f++)
        if (!written || FORMATS[f].write)
            list = sn_format(job, "%s %s", list, FORMATS[f].extension);
    return list;
}

sinew_character sn_read_source(sn_job *job, const sn_source *source) {
    if (source->bytes.size == 0)
        sn_fail(job, SINEW_ERROR_FORMAT, "the file is empty");
    sn_signature signature = sn_signature_of(job, source->bytes);
    const file_format *format = source->path ? format_with(sn_path_extension(source->path)) : NULL;
    if (signature.foreign)
        sn_fail(job, SINEW_ERROR_FORMAT, "this is %s, not a model that sinew reads",
                signature.foreign);
    if (signature.is_certain || !format)
        format = format_with(signature.extension);
    if (!format)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "unknown format; sinew reads%s",
                list_extensions(job, false));
    return format->read(job, source);
}

typedef struct read_call {
    const char *path;
    const sinew_read_options *options;
    sinew_character **character;
} read_call;

static void read_character(sn_job *job, void *arguments) {
    const read_call *call = arguments;
    const char *path = call->path;
    sinew_character **character = call->character;
    SN_REQUIRE_ARGUMENT(job, character);
    SN_REQUIRE_ARGUMENT(job, path);
    sinew_read_options options;
    sn_read_sized(job, &options, sizeof options, call->options);
    struct stat root;
    if (options.asset_root && (stat(options.asset_root, &root) != 0 || !S_ISDIR(root.st_mode)))
        sn_fail(job, SINEW_ERROR_FILE, "the asset root '%s' is not a folder", options.asset_root);

    const char *name = sn_text_name(job, sn_text_of(path));
    sn_set_subject(job, name);
    sn_progress(job, "read", 0);
    sn_source source = {sn_file_read(job, path), path, options.asset_root, NULL};
    sinew_character draft = sn_read_source(job, &source);
    draft.name = name;
    sn_progress(job, "read", 1);
    *character = sn_character_publish(job, &draft);
}

sinew_status sinew_character_read(const sinew_context *context, const char *path,
                                  const sinew_read_options *options, sinew_character **character,
                                  sinew_error *error) {
    if (character)
        *character = NULL;
    return sn_run(context, error, read_character, &(read_call){path, options, character});
}

typedef struct write_call {
    const sinew_character *character;
    const char *path;
    const sinew_write_options *given;
    sinew_write_options options;
    const file_format *format;
} write_call;

static void choose_writer(sn_job *job, void *arguments) {
    write_call *call = arguments;
    const char *path = call->path;
    SN_REQUIRE_ARGUMENT(job, path);
    sn_read_sized(job, &call->options, sizeof call->options, call->given);
    const char *version = call->options.collada_version;
    if (version && strcmp(version, "1.5") != 0 && strcmp(version, "1.4.1") != 0)
        sn_fail(job, SINEW_ERROR_ARGUMENT, "the COLLADA version must be 1.5 or 1.4.1");
    sn_set_subject(job, sn_text_name(job, sn_text_of(path)));
    call->format = format_with(sn_path_extension(path));
    if (!call->format || !call->format->write)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "the extension picks the format, and sinew writes%s",
                list_extensions(job, true));
}

static void write_character(sn_job *job, void *arguments) {
    write_call *call = arguments;
    const sinew_character *character = call->character;
    SN_REQUIRE_ARGUMENT(job, character);
    choose_writer(job, call);
    sn_output *file = sn_output_open(job, call->path);
    call->format->write(job, character, file, &call->options);
    sn_output_commit(file);
}

sinew_status sinew_check_output_format(const sinew_context *context, const char *path,
                                       const sinew_write_options *options, sinew_error *error) {
    return sn_run(context, error, choose_writer, &(write_call){.path = path, .given = options});
}

sinew_status sinew_character_write(const sinew_context *context, const sinew_character *character,
                                   const char *path, const sinew_write_options *options,
                                   sinew_error *error) {
    return sn_run(context, error, write_character,
                  &(write_call){.character = character, .path = path, .given = options});
}
