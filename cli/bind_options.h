/* The options that shape weights, which `bind` and `rig` share. */
#ifndef CLI_BIND_OPTIONS_H
#define CLI_BIND_OPTIONS_H

#include "cli.h"
#include <sinew/bind.h>

extern const cli_option cli_bind_options[];

/* The result owns arrays, which cli_free_bind_options() frees. */
sinew_bind_options cli_read_bind_options(cli_call *call);
void cli_free_bind_options(sinew_bind_options *options);

/* Adds the methods used and the number of influences to the report. */
void cli_report_weights(cli_call *call, const sinew_bind_options *options,
                        const sinew_character *bound);

#endif
