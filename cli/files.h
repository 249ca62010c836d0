/* Reading and writing characters the same way in every command. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli.h"
#include <sinew/io.h>

extern const cli_option cli_read_options[];  /* for commands that read models */
extern const cli_option cli_write_options[]; /* -o, and what shapes a written model */

/* Never NULL: a failure ends the program. The caller destroys the result. */
sinew_character *cli_read(cli_call *call, const char *path);
void cli_write(cli_call *call, const sinew_character *character, const char *path);

#endif
