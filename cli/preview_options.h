/* Drawing pictures, which `preview` and the --preview of other commands share. */
#ifndef CLI_PREVIEW_OPTIONS_H
#define CLI_PREVIEW_OPTIONS_H

#include "cli.h"
#include <sinew/preview.h>

/* --preview FILE, for commands that make a character. */
extern const cli_option cli_preview_options[];

/* The names of sinew_show's values, ending with NULL. */
extern const char *const cli_show_names[];

/* Fails unless a picture can be written there. Accepts NULL. Call it before the work starts. */
void cli_check_picture(cli_call *call, const char *path);

/* Draws the character, and adds "preview" to the report. `options` may be NULL. */
sinew_preview_report cli_write_picture(cli_call *call, const sinew_character *character,
                                       const char *path, const sinew_preview_options *options);

/* Does what --preview asks for, if it is given: the skeleton, or for a GIF the first clip.
   `skeleton` is drawn in place of the character's own, unless it is NULL. */
void cli_preview(cli_call *call, const sinew_character *character, const sinew_skeleton *skeleton);

#endif
