/* Finding the joints that options name. */
#ifndef SN_SKIN_NAMES_H
#define SN_SKIN_NAMES_H

#include "model/skeleton.h"
#include <sinew/bind.h>

/* In a pattern, * stands for any text and ? for one byte; ASCII letters match in either case. */
bool sn_name_matches(const char *pattern, const char *name);

/* Each joint's VRM name, stored or recognised; or NULL. */
const char **sn_find_roles(sn_job *job, const sinew_skeleton *skeleton);
/* The joint with that role, or -1. */
int sn_find_role(const char *const *roles, int count, const char *role);

/* One flag a joint: whether its name or its role matches one of the `exclude` patterns. */
bool *sn_excluded_joints(sn_job *job, const sinew_skeleton *skeleton,
                         const sinew_bind_options *options);

#endif
