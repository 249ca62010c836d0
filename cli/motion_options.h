/* Putting motion files on a character, the same way in `animate` and in `rig --motion`. */
#ifndef CLI_MOTION_OPTIONS_H
#define CLI_MOTION_OPTIONS_H

#include "cli.h"
#include <sinew/motion.h>

extern const cli_option cli_motion_options[];

/* Ends the program if an option's value is wrong. For commands with long work to do first. */
void cli_check_motion_options(cli_call *call);

/* Likewise if the file at `path` has no clip to add, or if the map cannot be read. */
void cli_check_motion(cli_call *call, const char *path);

/* Replaces *character by one that also has the clips of the file at `path`, says so, and adds them
   to the report's "clips". A failure ends the program. */
void cli_add_motion(cli_call *call, sinew_character **character, const char *path);

#endif
