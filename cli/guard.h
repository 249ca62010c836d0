/*
 * Turns what would kill the command into an error with exit status 1: Ctrl-C, and a file that makes
 * assimp crash, hang or eat the memory. Signals belong to the process, so the library cannot.
 */
#ifndef CLI_GUARD_H
#define CLI_GUARD_H

#include "cli.h"

/* Takes over the signals, and listens to the call's progress. Later calls do nothing. */
void cli_guard_start(cli_call *call);

/* Names the file that is being read, whose stage "import" is then watched. NULL: none. */
void cli_guard_input(const char *path);

/* For a batch, which has workers to stop: hands Ctrl-C, SIGTERM and SIGHUP to this handler. */
void cli_guard_interrupts(void (*handler)(int));
/* In a forked process: forgets the parent's call, so that another can be guarded. */
void cli_guard_reset(void);

#endif
