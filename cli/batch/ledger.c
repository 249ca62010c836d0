#include "batch/ledger.h"

#include "batch/text.h"
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RECORD_VERSION = 1, NAMES_TO_TRY = 4 };

/* Makes each folder of `path` that a slash follows. Sets errno on failure. */
static bool make_folders(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        bool is_there = access(path, F_OK) == 0 || mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
        if (!is_there)
            return false;
    }
    return true;
}

batch_ledger batch_open_ledger(cli_call *call, const char *folder, const char *extension) {
    batch_ledger ledger = {call, folder, extension, NULL, batch_join(call, folder, ".sinew/")};
    if (make_folders(ledger.records) && access(ledger.records, W_OK) == 0)
        ledger.resolved_folder = realpath(folder, NULL);
    if (!ledger.resolved_folder)
        cli_fail(call, "%s: cannot write in this folder: %s", folder, strerror(errno));
    return ledger;
}

void batch_close_ledger(batch_ledger *ledger) {
    free(ledger->resolved_folder);
    free(ledger->records);
}

void batch_free_entry(batch_entry *entry) {
    free(entry->output);
    free(entry->record);
    json_decref(entry->report);
    *entry = (batch_entry){0};
}

/* The first choice is the input's own stem, and the others have a tag that is made from its path.
 */
static void propose_name(const batch_ledger *ledger, batch_entry *entry, int choice) {
    char tag[16] = "";
    if (choice > 0)
        snprintf(tag, sizeof tag, "-%08" PRIx32,
                 (uint32_t)batch_hash((uint64_t)choice, entry->input->identity));
    char *name = batch_format(ledger->call, "%s%s.%s", entry->input->stem, tag, ledger->extension);
    free(entry->output);
    free(entry->record);
    entry->output = batch_join(ledger->call, ledger->folder, name);
    entry->record =
        batch_format(ledger->call, "%s%016" PRIx64 ".json", ledger->records, batch_hash_name(name));
    free(name);
}

/* Creates the file, which must be new. Sets errno on failure. */
static bool write_record(const char *path, const batch_entry *entry, json_t *report) {
    FILE *file = fopen(path, "wx");
    if (!file)
        return false;
    json_t *record =
        json_pack("{s:i,s:o,s:s,s:O*}", "version", RECORD_VERSION, "input",
                  cli_json_text(entry->input->identity), "recipe", entry->recipe, "report", report);
    bool is_written = json_dumpf(record, file, JSON_REAL_PRECISION(7)) == 0;
    json_decref(record);
    if (fclose(file) == 0 && is_written)
        return true;
    int cause = errno;
    unlink(path);
    errno = cause;
    return false;
}

typedef enum ownership { NOT_OWN, OWN, UNKNOWN_VERSION } ownership;

/* A record that cannot be read is one that another batch is just writing. */
static ownership read_record(batch_entry *entry) {
    json_t *record = json_load_file(entry->record, 0, NULL);
    json_t *identity = cli_json_text(entry->input->identity);
    const char *recipe = json_string_value(json_object_get(record, "recipe"));
    ownership found = json_equal(json_object_get(record, "input"), identity) ? OWN : NOT_OWN;
    if (json_integer_value(json_object_get(record, "version")) > RECORD_VERSION)
        found = UNKNOWN_VERSION;
    if (found == OWN && recipe && strcmp(recipe, entry->recipe) == 0)
        entry->report = json_incref(json_object_get(record, "report"));
    json_decref(identity);
    json_decref(record);
    return found;
}

static char *cannot_write(const batch_ledger *ledger, const char *path) {
    return batch_format(ledger->call, "cannot write %s: %s", path, strerror(errno));
}

/* Namesakes all take tags, so that their names do not depend on which comes first. */
static char *claim_name(const batch_ledger *ledger, batch_entry *entry) {
    for (int choice = entry->input->has_namesake; choice < NAMES_TO_TRY; choice++) {
        propose_name(ledger, entry, choice);
        struct stat stranger;
        if (lstat(entry->output, &stranger) == 0)
            continue;
        if (write_record(entry->record, entry, NULL))
            return NULL;
        if (errno != EEXIST)
            return cannot_write(ledger, entry->record);
    }
    return batch_format(ledger->call, "each name for its output is taken, up to %s", entry->output);
}

char *batch_enter(const batch_ledger *ledger, const batch_input *input, uint64_t recipe,
                  batch_entry *entry) {
    *entry = (batch_entry){.input = input};
    snprintf(entry->recipe, sizeof entry->recipe, "%016" PRIx64, recipe);
    ownership found = NOT_OWN;
    for (int choice = 0; choice < NAMES_TO_TRY && found == NOT_OWN; choice++) {
        propose_name(ledger, entry, choice);
        found = read_record(entry);
    }
    if (found == UNKNOWN_VERSION)
        return batch_format(ledger->call, "its record %s is from a newer sinew", entry->record);
    if (!make_folders(entry->output))
        return cannot_write(ledger, entry->output);
    return found == OWN ? NULL : claim_name(ledger, entry);
}

char *batch_record(const batch_ledger *ledger, const batch_entry *entry, json_t *report) {
    char *draft = batch_format(ledger->call, "%s.%jd.tmp", entry->record, (intmax_t)getpid());
    unlink(draft); /* which a batch that was killed may have left */
    bool is_written = write_record(draft, entry, report) && rename(draft, entry->record) == 0;
    char *failure = is_written ? NULL : cannot_write(ledger, entry->record);
    free(draft);
    return failure;
}
