#include "batch/tally.h"

#include "monitor.h"
#include <stdio.h>
#include <string.h>

json_t *batch_failure(const cli_call *call, const char *path, const char *cause) {
    char message[2048];
    snprintf(message, sizeof message, "%s: %s", path, cause);
    return json_pack("{s:i,s:s,s:o,s:b,s:[],s:{}}", "version", CLI_REPORT_VERSION, "command",
                     call->command->name, "error", cli_json_text(message), "ok", false, "warnings",
                     "seconds");
}

static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

/* Among many files, each message must name its own; most do already. */
static const char *without_path(const char *message, const char *path) {
    size_t length = strlen(path);
    bool has_it = strncmp(message, path, length) == 0 && strncmp(message + length, ": ", 2) == 0;
    return has_it ? message + length + 2 : message;
}

static size_t told(const batch_tally *tally) {
    return tally->done + tally->skipped + tally->failed;
}

static void say_result(const batch_tally *tally, const json_t *report) {
    const char *path = text_at(report, "input");
    const json_t *warnings = json_object_get(report, "warnings");
    for (size_t w = 0; w < json_array_size(warnings); w++)
        cli_warn(tally->call, "%s: %s", path,
                 without_path(json_string_value(json_array_get(warnings, w)), path));
    const json_t *skeleton = json_object_get(report, "skeleton");
    if (json_is_true(json_object_get(report, "ok")))
        cli_say(tally->call, "[%zu/%zu] %s: %s (%.0f%% sure), %d joints; wrote %s", told(tally),
                tally->total, path, text_at(skeleton, "body"),
                100 * json_number_value(json_object_get(skeleton, "confidence")),
                (int)json_integer_value(json_object_get(skeleton, "joints")),
                text_at(report, "output"));
    else
        cli_complain(tally->call, "%s: %s", path, without_path(text_at(report, "error"), path));
}

void batch_tell(batch_tally *tally, const char *path, json_t *report, bool is_skipped) {
    json_object_set_new(report, "input", cli_json_text(path));
    json_object_set_new(report, "skipped", json_boolean(is_skipped));
    if (is_skipped)
        tally->skipped++;
    else if (json_is_true(json_object_get(report, "ok")))
        tally->done++;
    else
        tally->failed++;
    if (!is_skipped)
        say_result(tally, report);
    cli_print_report(tally->call, report);
    fflush(stdout);
    json_decref(report);
}

void batch_show_progress(const batch_tally *tally) {
    char left[64] = "";
    if (tally->done > 0) {
        double each = cli_elapsed(tally->call) / (double)(tally->done + tally->failed);
        double seconds = each * (double)(tally->total - told(tally));
        snprintf(left, sizeof left, ", about %.0f %s left", seconds < 100 ? seconds : seconds / 60,
                 seconds < 100 ? "s" : "min");
    }
    cli_show_progress(tally->call, "%zu of %zu files, %zu failed%s", told(tally), tally->total,
                      tally->failed, left);
}

int batch_sum_up(const batch_tally *tally) {
    cli_say(tally->call, "%zu done, %zu skipped as finished, %zu failed, in %.1f s", tally->done,
            tally->skipped, tally->failed, cli_elapsed(tally->call));
    size_t unfinished = tally->total - tally->done - tally->skipped;
    if (told(tally) < tally->total)
        cli_complain(tally->call, "cancelled with %zu files to go; run it again to carry on",
                     unfinished);
    return unfinished == 0 ? CLI_DONE : CLI_FAILED;
}
