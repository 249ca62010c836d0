/* Reading and writing characters the same way in every command. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli.h"
#include <sinew/io.h>

extern const cli_option cli_read_options[];  /* for commands that read models */
extern const cli_option cli_write_options[]; /* -o, and what shapes a written model */

/* The path after -o, for a model. Call it before the work starts: it fails for an extension that
   cannot be written, and as cli_check_output() does. */
const char *cli_output(cli_call *call);
/* For any file that the command will write: fails if its folder is missing or read-only, or if it
   is one of the command's inputs, under whatever name. */
void cli_check_output(cli_call *call, const char *path);

/* Never NULL: a failure ends the program. The caller destroys the result. */
sinew_character *cli_read(cli_call *call, const char *path);
void cli_write(cli_call *call, const sinew_character *character, const char *path);

#endif
