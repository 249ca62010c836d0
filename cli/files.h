/* Reading and writing characters the same way in every command. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include "cli.h"
#include <sinew/io.h>

extern const cli_option cli_read_options[];  /* for commands that read models */
extern const cli_option cli_write_options[]; /* -o, and what shapes a written model */

extern const char *const cli_mesh_extensions[]; /* without their dots; ends with NULL */

/* What follows the last slash. */
const char *cli_name_in(const char *path);
bool cli_is_folder(const char *path);
bool cli_is_same_file(const char *path, const char *other);
/* Whether the option's value may be a file that the command reads. */
bool cli_names_an_input(const cli_option *option);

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
