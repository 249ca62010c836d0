#include "io/source.h"

#include "io/file.h"
#include "io/text.h"

#include <dirent.h>
#include <limits.h>
#include <string.h>

/* How many of a foreign path's last folders are looked for beside the model. */
enum { DEEPEST_GUESS = 3 };

typedef struct search {
    sn_job *job;
    const char *folder, *model_root,
        *asset_root;    /* resolved, or NULL; the first is the referrer's */
    bool leads_outside; /* some candidate did */
} search;

static bool is_under(const char *path, const char *root) {
    if (!root)
        return false;
    size_t length = strcmp(root, "/") == 0 ? 0 : strlen(root);
    return strncmp(path, root, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

static bool is_allowed(const search *work, const char *resolved) {
    return is_under(resolved, work->model_root) || is_under(resolved, work->asset_root);
}

/* Respells `name` as the folder's entry that differs only in letter case: the first of several. */
static bool respell(const char *folder, char *name) {
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    sn_text wanted = sn_text_of(name);
    bool found = false;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (sn_text_is(wanted, entry->d_name) && (!found || strcmp(entry->d_name, name) < 0)) {
            memcpy(name, entry->d_name, wanted.length);
            found = true;
        }
    closedir(listing);
    return found;
}

/* Follows `relative` from `folder` name by name, and lists no folder that is out of bounds. */
static const char *follow_in_any_case(const search *work, const char *folder,
                                      const char *relative) {
    sn_job *job = work->job;
    const char *place = folder;
    char *names = sn_format(job, "%s", relative), *rest;
    for (char *name = strtok_r(names, "/", &rest); name && place;
         name = strtok_r(NULL, "/", &rest)) {
        const char *next = sn_path_resolve(job, sn_format(job, "%s/%s", place, name));
        if (!next && is_allowed(work, place) && respell(place, name))
            next = sn_path_resolve(job, sn_format(job, "%s/%s", place, name));
        place = next;
    }
    return place;
}

static const char *find_in(search *work, const char *folder, const char *relative) {
    const char *found = folder ? follow_in_any_case(work, folder, relative) : NULL;
    if (!found || is_allowed(work, found))
        return found;
    work->leads_outside = true;
    return NULL;
}

/* Exporters write paths of the author's machine, and archives move the files next to the model. */
static const char *find_by_ending(search *work, const char *path) {
    const char *folders[] = {work->folder, work->model_root, work->asset_root};
    if (folders[0] && folders[1] && strcmp(folders[0], folders[1]) == 0)
        folders[1] = NULL;
    const char *endings[DEEPEST_GUESS + 2] = {
        sn_format(work->job, "textures/%s", sn_path_name(path))};
    size_t count = 1;
    for (size_t i = strlen(path); i-- > 0 && count < SN_COUNT(endings);)
        if (i == 0 || path[i - 1] == '/')
            endings[count++] = path + i;
    const char *found = NULL;
    while (!found && count-- > 0)
        for (size_t f = 0; !found && f < SN_COUNT(folders); f++)
            found = find_in(work, folders[f], endings[count]);
    return found;
}

static const char *find_path(search *work, const char *reference) {
    char *path = sn_format(work->job, "%s", reference);
    for (char *at = path; (at = strchr(at, '\\'));)
        *at = '/';
    if (strlen(path) > 5 && sn_text_is((sn_text){path, 5}, "file:"))
        path += 5;
    if (!*sn_path_name(path))
        return NULL;
    const char *found = find_in(work, path[0] == '/' ? "/" : work->folder, path);
    /* A relative path that leads to a file means that file, and no namesake will do. */
    return found || (work->leads_outside && path[0] != '/') ? found : find_by_ending(work, path);
}

static bool is_address(const char *reference) {
    size_t scheme = strcspn(reference, ":/\\");
    return scheme > 1 && strncmp(reference + scheme, "://", 3) == 0 &&
           !sn_text_is((sn_text){reference, scheme}, "file");
}

/* The resolved path; or NULL, and the reason. */
static const char *locate(sn_job *job, const sn_source *from, const char *reference,
                          const char **reason) {
    *reason = is_address(reference) ? "sinew fetches nothing from a network" : "not found";
    if (!from->path || is_address(reference) || strlen(reference) >= PATH_MAX)
        return NULL;
    sn_mark mark = sn_scratch_mark(job);
    const char *model_path = from->model_path ? from->model_path : from->path;
    search work = {job, sn_path_resolve(job, sn_path_folder(job, from->path)),
                   sn_path_resolve(job, sn_path_folder(job, model_path)),
                   from->asset_root ? sn_path_resolve(job, from->asset_root) : NULL, false};
    const char *found = find_path(&work, reference);
    const char *as_utf8 = sn_text_name(job, sn_text_of(reference));
    if (!found && strcmp(as_utf8, reference) != 0)
        found = find_path(&work, as_utf8);
    if (work.leads_outside)
        *reason = "it lies outside the model's folder; --asset-root DIR allows another folder";
    SN_RELEASE_KEEPING(job, mark, found);
    return found;
}

const char *sn_source_find(sn_job *job, const sn_source *from, const char *reference) {
    const char *reason;
    return locate(job, from, reference, &reason);
}

typedef struct request {
    const sn_source *from;
    const char *reference;
    sn_source found;
} request;

static void read_reference(sn_job *job, void *arguments) {
    request *call = arguments;
    const sn_source *from = call->from;
    sn_set_subject(job, NULL); /* the caller adds it, and sn_try() restores it */
    const char *reason, *path = locate(job, from, call->reference, &reason);
    if (!path)
        sn_fail(job, SINEW_ERROR_FILE, "%s", reason);
    call->found = (sn_source){sn_file_read(job, path), path, from->asset_root,
                              from->model_path ? from->model_path : from->path};
}

sn_source sn_source_require(sn_job *job, const sn_source *from, const char *reference,
                            const char *what) {
    request call = {.from = from, .reference = reference};
    sinew_error cause;
    if (!sn_try(job, read_reference, &call, &cause))
        sn_fail(job, cause.code, "%s '%.160s': %s", what, sn_text_name(job, sn_text_of(reference)),
                cause.message);
    return call.found;
}

sn_source sn_source_optional(sn_job *job, const sn_source *from, const char *reference,
                             const char *what) {
    request call = {.from = from, .reference = reference};
    sinew_error cause;
    if (!sn_try(job, read_reference, &call, &cause))
        sn_warn(job, "left out %s '%.160s': %s", what, sn_text_name(job, sn_text_of(reference)),
                cause.message);
    return call.found;
}
