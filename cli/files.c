#include "files.h"

#include "guard.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

const char *const cli_mesh_extensions[] = {"glb", "gltf", "vrm", "fbx", "dae",
                                           "obj", "ply",  "stl", "off", NULL};

const cli_option cli_read_options[] = {
    {.name = "asset-root",
     .value = "DIR",
     .help = "also let a model refer to textures and buffers under this folder"},
    {0}};

const cli_option cli_write_options[] = {
    {.name = "output",
     .letter = 'o',
     .value = "FILE",
     .help = "the file to write; its extension picks the format"},
    {.name = "collada-version",
     .help = "for a .dae file",
     .choices = (const char *const[]){"1.5", "1.4.1", NULL}},
    {0}};

static sinew_write_options write_options(const cli_call *call) {
    sinew_write_options options = SINEW_INIT(sinew_write_options);
    if (cli_given(call, "collada-version"))
        options.collada_version = cli_choice(call, "collada-version") == 0 ? "1.5" : "1.4.1";
    return options;
}

const char *cli_name_in(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool cli_is_same_file(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool cli_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void refuse_if_same(cli_call *call, const char *output, const char *input) {
    if (cli_is_same_file(output, input))
        cli_fail(call, "%s: this is the input %s, which sinew does not overwrite", output, input);
}

bool cli_names_an_input(const cli_option *option) {
    static const char *const inputs[] = {"motion", "skeleton", "body", "map", "from"};
    for (size_t i = 0; i < sizeof inputs / sizeof *inputs; i++)
        if (strcmp(option->name, inputs[i]) == 0)
            return true;
    return false;
}

static void check_folder(cli_call *call, const char *path) {
    char folder[PATH_MAX] = ".";
    if (cli_name_in(path) != path)
        snprintf(folder, sizeof folder, "%.*s", (int)(cli_name_in(path) - path), path);
    if (!cli_is_folder(folder))
        cli_fail(call, "%s: cannot write: there is no folder '%s'", path, folder);
    if (access(folder, W_OK) != 0)
        cli_fail(call, "%s: cannot write in '%s': %s", path, folder, strerror(errno));
}

void cli_check_output(cli_call *call, const char *path) {
    cli_guard_start(call);
    check_folder(call, path);
    struct stat written;
    if (stat(path, &written) != 0)
        return;
    for (int i = 0; i < call->operand_count; i++)
        refuse_if_same(call, path, call->operands[i]);
    for (int i = 0; i < call->argument_count; i++)
        if (call->arguments[i].value && cli_names_an_input(call->arguments[i].option))
            refuse_if_same(call, path, call->arguments[i].value);
    if (!S_ISREG(written.st_mode))
        cli_fail(call, "%s: cannot write: it is %s, not a file", path,
                 S_ISDIR(written.st_mode) ? "a folder" : "a device, pipe or socket");
}

static bool file_mentions(const char *path, const char *word) {
    FILE *file = fopen(path, "rb");
    char *line = NULL;
    size_t room = 0;
    bool found = false;
    while (file && !found && getline(&line, &room, file) >= 0)
        found = strstr(line, word) != NULL;
    free(line);
    if (file)
        fclose(file);
    return found;
}

/* A model that was renamed still refers to the .bin or .mtl of its old name, which an output of
   that name would replace. */
static void refuse_if_companion_is_needed(cli_call *call, const char *output, const char *input) {
    const char *name = cli_name_in(output), *extension = strrchr(name, '.');
    const char *suffix = strcasecmp(extension, ".obj") == 0    ? ".mtl"
                         : strcasecmp(extension, ".gltf") == 0 ? ".bin"
                                                               : NULL;
    if (!suffix)
        return;
    char written[PATH_MAX], read[2 * PATH_MAX];
    snprintf(written, sizeof written, "%.*s%s", (int)(extension - output), output, suffix);
    snprintf(read, sizeof read, "%.*s%s", (int)(cli_name_in(input) - input), input,
             cli_name_in(written));
    struct stat status;
    if (cli_is_same_file(written, read) && stat(input, &status) == 0 && S_ISREG(status.st_mode) &&
        file_mentions(input, cli_name_in(written)))
        cli_fail(call, "%s: writing it would replace %s, which the input %s needs", output, written,
                 input);
}

const char *cli_output(cli_call *call) {
    const char *path = cli_required(call, "output");
    sinew_write_options options = write_options(call);
    cli_check(call, sinew_check_output_format(&call->context, path, &options, &call->error));
    cli_check_output(call, path);
    for (int i = 0; i < call->operand_count; i++)
        refuse_if_companion_is_needed(call, path, call->operands[i]);
    return path;
}

sinew_character *cli_read(cli_call *call, const char *path) {
    sinew_read_options options = SINEW_INIT(sinew_read_options);
    options.asset_root = cli_text(call, "asset-root");
    sinew_character *character;
    cli_guard_start(call);
    cli_guard_input(path);
    sinew_status status =
        sinew_character_read(&call->context, path, &options, &character, &call->error);
    cli_guard_input(NULL);
    cli_check(call, status);
    return character;
}

void cli_write(cli_call *call, const sinew_character *character, const char *path) {
    sinew_write_options options = write_options(call);
    cli_check_output(call, path);
    cli_check(call, sinew_character_write(&call->context, character, path, &options, &call->error));
    json_object_set_new(call->report, "output", cli_json_text(path));
}
