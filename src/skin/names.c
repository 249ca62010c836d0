#include "skin/names.h"

#include "model/joint_names.h"

#include <string.h>

static char lower(char letter) {
    return letter >= 'A' && letter <= 'Z' ? (char)(letter - 'A' + 'a') : letter;
}

bool sn_name_matches(const char *pattern, const char *name) {
    const char *after_star = NULL, *resume = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            resume = name;
        } else if (*pattern == '?' || lower(*pattern) == lower(*name)) {
            pattern++;
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++resume;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}

const char **sn_find_roles(sn_job *job, const sinew_skeleton *skeleton) {
    const char **roles = SN_NEW(job, const char *, skeleton->joint_count);
    int humanoid[SN_HUMANOID_JOINTS];
    sn_find_humanoid_joints(job, skeleton, humanoid);
    for (int j = 0; j < skeleton->joint_count; j++)
        roles[j] = skeleton->joints[j].role;
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++)
        if (humanoid[h] >= 0)
            roles[humanoid[h]] = sn_humanoid_name(job, h, SN_VRM);
    return roles;
}

int sn_find_role(const char *const *roles, int count, const char *role) {
    for (int j = 0; j < count; j++)
        if (roles[j] && strcmp(roles[j], role) == 0)
            return j;
    return -1;
}

bool *sn_excluded_joints(sn_job *job, const sinew_skeleton *skeleton,
                         const sinew_bind_options *options) {
    bool *excluded = SN_NEW(job, bool, skeleton->joint_count);
    const char **roles = options->exclude_count ? sn_find_roles(job, skeleton) : NULL;
    for (size_t p = 0; p < options->exclude_count; p++) {
        const char *pattern = options->exclude[p];
        bool found = false;
        for (int j = 0; j < skeleton->joint_count; j++)
            if (sn_name_matches(pattern, skeleton->joints[j].name) ||
                (roles[j] && sn_name_matches(pattern, roles[j])))
                found = excluded[j] = true;
        if (!found)
            sn_warn(job, "no joint's name matches '%s', so it excludes nothing", pattern);
    }
    return excluded;
}
