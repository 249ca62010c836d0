#include "preview_options.h"

#include "files.h"
#include <string.h>
#include <strings.h>

const cli_option cli_preview_options[] = {
    {.name = "preview",
     .value = "FILE",
     .help = "draw the result: the skeleton as a .png, or the first clip as a .gif"},
    {0}};

const char *const cli_show_names[] = {"auto",   "skeleton", "regions", "weights",
                                      "motion", "mesh",     NULL};

void cli_check_picture(cli_call *call, const char *path) {
    if (!path)
        return;
    const char *extension = strrchr(path, '.');
    if (!extension || (strcasecmp(extension, ".png") != 0 && strcasecmp(extension, ".gif") != 0))
        cli_wrong_usage(call, "%s: a picture's name must end in .png or .gif", path);
    cli_check_output(call, path);
}

sinew_preview_report cli_write_picture(cli_call *call, const sinew_character *character,
                                       const char *path, const sinew_preview_options *options) {
    sinew_preview_report drawn = SINEW_INIT(sinew_preview_report);
    cli_check(call,
              sinew_preview_write(&call->context, character, path, options, &drawn, &call->error));
    json_object_set_new(call->report, "preview",
                        json_pack("{so ss si si si}", "file", cli_json_text(path), "show",
                                  cli_show_names[drawn.show], "width", drawn.width, "height",
                                  drawn.height, "frames", drawn.frame_count));
    return drawn;
}

void cli_preview(cli_call *call, const sinew_character *character, const sinew_skeleton *skeleton) {
    sinew_preview_options options = SINEW_INIT(sinew_preview_options);
    options.skeleton = skeleton;
    if (cli_given(call, "preview"))
        cli_write_picture(call, character, cli_text(call, "preview"), &options);
}
