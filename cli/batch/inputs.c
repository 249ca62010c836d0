#include "batch/inputs.h"

#include "batch/list.h"
#include "batch/text.h"
#include "files.h"
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct gathering {
    cli_call *call;
    const char *output_folder;
    batch_inputs inputs;
} gathering;

/* From its dot on; empty if it has none. */
static const char *extension_of(const char *path) {
    const char *name = cli_name_in(path), *dot = strrchr(name, '.');
    return dot && dot != name ? dot : name + strlen(name);
}

static bool may_hold_a_mesh(const char *path) {
    for (const char *const *known = cli_mesh_extensions; *known && *extension_of(path); known++)
        if (strcasecmp(extension_of(path) + 1, *known) == 0)
            return true;
    return false;
}

/* `place` is the end of `path` that names the output, and `listed` the end that picks the shard. */
static void add_file(gathering *all, const char *path, const char *place, const char *listed) {
    batch_inputs *inputs = &all->inputs;
    if (inputs->count == inputs->room) {
        inputs->room = 2 * inputs->room + 64;
        batch_input *items = realloc(inputs->items, inputs->room * sizeof *items);
        if (!items)
            cli_fail(all->call, "out of memory");
        inputs->items = items;
    }
    inputs->items[inputs->count++] = (batch_input){
        .path = batch_format(all->call, "%s", path),
        .identity = batch_way_to(all->call, all->output_folder, path),
        .stem = batch_format(all->call, "%.*s", (int)(extension_of(place) - place), place),
        .lot = batch_hash(0, listed)};
}

/* Such as a motion or a template that lies among the models. */
static bool serves_an_option(const cli_call *call, const char *path) {
    for (const cli_argument *at = call->arguments; at < call->arguments + call->argument_count;
         at++)
        if (cli_names_an_input(at->option) && cli_is_same_file(path, at->value))
            return true;
    return false;
}

/* Links to folders are not followed, so there is no cycle. A folder that cannot be read counts as a
   file, which then fails in its turn. `top` is the length of the operand's path and its slash. */
static void search_folder(gathering *all, const char *folder, size_t top) {
    DIR *entries = opendir(folder);
    if (!entries) {
        add_file(all, folder, cli_name_in(folder), folder);
        return;
    }
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (entry->d_name[0] == '.')
            continue;
        char *path = batch_join(all->call, folder, entry->d_name);
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
            if (!cli_is_same_file(path, all->output_folder))
                search_folder(all, path, top);
        } else if (may_hold_a_mesh(path) && !serves_an_option(all->call, path)) {
            add_file(all, path, path + top, path + top);
        }
        free(path);
    }
    closedir(entries);
}

static void add_path(void *gathered, const char *path) {
    gathering *all = gathered;
    if (!cli_is_folder(path)) {
        add_file(all, path, cli_name_in(path), path);
        return;
    }
    if (cli_is_same_file(path, all->output_folder))
        cli_fail(all->call, "%s: the results need a folder other than that of the models", path);
    search_folder(all, path, strlen(path) + (*cli_name_in(path) != '\0'));
}

static int by_path(const void *a, const void *b) {
    const batch_input *first = a, *second = b;
    int order = strcmp(first->path, second->path);
    return order ? order : strcmp(first->stem, second->stem);
}

static int by_identity(const void *a, const void *b) {
    int order = strcmp(((const batch_input *)a)->identity, ((const batch_input *)b)->identity);
    return order ? order : by_path(a, b);
}

static int by_stem(const void *a, const void *b) {
    uint64_t first = batch_hash_name(((const batch_input *)a)->stem);
    uint64_t second = batch_hash_name(((const batch_input *)b)->stem);
    return (first > second) - (first < second);
}

static void free_input(batch_input *input) {
    free(input->path);
    free(input->identity);
    free(input->stem);
}

static void drop_repeats(batch_inputs *inputs) {
    batch_input *items = inputs->items;
    qsort(items, inputs->count, sizeof *items, by_identity);
    size_t kept = 1;
    for (size_t i = 1; i < inputs->count; i++)
        if (strcmp(items[i].identity, items[kept - 1].identity) != 0)
            items[kept++] = items[i];
        else
            free_input(&items[i]);
    inputs->count = kept;
}

static void mark_namesakes(batch_inputs *inputs) {
    batch_input *items = inputs->items;
    qsort(items, inputs->count, sizeof *items, by_stem);
    for (size_t i = 1; i < inputs->count; i++)
        if (by_stem(&items[i - 1], &items[i]) == 0)
            items[i - 1].has_namesake = items[i].has_namesake = true;
}

batch_inputs batch_gather(cli_call *call, const char *output_folder) {
    gathering all = {.call = call, .output_folder = output_folder};
    const char *list = cli_text(call, "files-from");
    for (int i = 0; i < call->operand_count; i++)
        add_path(&all, call->operands[i]);
    if (list)
        batch_read_list(call, list, add_path, &all);
    if (all.inputs.count == 0)
        cli_fail(call, "%s: there is no model in it", list ? list : call->operands[0]);
    drop_repeats(&all.inputs);
    mark_namesakes(&all.inputs);
    qsort(all.inputs.items, all.inputs.count, sizeof *all.inputs.items, by_path);
    return all.inputs;
}

void batch_keep_shard(batch_inputs *inputs, int index, int count) {
    size_t kept = 0;
    for (size_t i = 0; i < inputs->count; i++)
        if (inputs->items[i].lot % (uint64_t)count == (uint64_t)index)
            inputs->items[kept++] = inputs->items[i];
        else
            free_input(&inputs->items[i]);
    inputs->count = kept;
}

void batch_free_inputs(batch_inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++)
        free_input(&inputs->items[i]);
    free(inputs->items);
}
