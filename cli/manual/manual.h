/* The man page, the completions and the reference, all written from the commands' own tables. */
#ifndef CLI_MANUAL_MANUAL_H
#define CLI_MANUAL_MANUAL_H

#include "arguments.h"
#include <stdio.h>

void manual_write_man(FILE *out);
void manual_write_markdown(FILE *out);
void manual_write_bash(FILE *out);
void manual_write_zsh(FILE *out);
void manual_write_fish(FILE *out);

/* Prints `text` with a backslash before each of the `special` characters. */
void manual_escape(FILE *out, const char *text, const char *special);

#endif
