/* Joint correspondence: how each joint of the character follows the joints of the motion. */
#ifndef SN_MOTION_MATCH_H
#define SN_MOTION_MATCH_H

#include "motion/body.h"
#include <sinew/motion.h>

typedef enum sn_drive_kind {
    SN_DRIVE_NONE,     /* moves with its parent */
    SN_DRIVE_COPY,     /* its frame is turned as the sources' are */
    SN_DRIVE_RELATIVE, /* turns against its parent as the source does against its own */
    SN_DRIVE_BEND,     /* moves with its parent, and then aims */
    SN_DRIVE_ROLL      /* takes `blend` of the twist of the hand, `aim`, below it */
} sn_drive_kind;

typedef struct sn_drive {
    sn_drive_kind kind;
    int sources[2]; /* the second has a share of `blend`, at most a half */
    float blend;
    /* Afterwards the way to the point `aim` is swung parallel to the way between two points of the
       source. -1: it is not. */
    int aim, aim_from, aim_to;
} sn_drive;

typedef struct sn_match {
    sn_body *target, *source;
    sinew_match method;
    sn_drive *drives; /* one for each point of the target */
    float scale;      /* only between identical skeletons */
} sn_match;

/* Fails if the bodies have nothing in common. */
sn_match sn_match_skeletons(sn_job *job, const sinew_character *character,
                            const sinew_character *motion, const sinew_clip *clip,
                            const sinew_joint_pair *pairs, size_t pair_count);

/* The source joint that reports name for a point of the target, or -1. */
static inline int sn_matched_source(const sn_match *match, int point) {
    const sn_drive *drive = &match->drives[point];
    if (drive->kind == SN_DRIVE_NONE || drive->kind == SN_DRIVE_ROLL)
        return -1;
    return drive->aim >= 0 ? drive->aim_from : drive->sources[0];
}

static inline sn_drive sn_drive_of(sn_drive_kind kind, int source) {
    return (sn_drive){.kind = kind, .sources = {source, source}, .aim = -1};
}

/* The ways of matching, a file each. The first returns false if the skeletons differ. */
bool sn_match_identical(sn_job *job, sn_match *match, const sinew_clip *clip);
void sn_match_humanoids(sn_job *job, sn_match *match);
void sn_match_chains(sn_job *job, sn_match *match);

/* How joint `own` of the target follows joint `other` of the source; both are from humanoid.h. */
sn_drive sn_humanoid_drive(const sn_match *match, int own, int other);

/* Joints that follow one another, each with the place of its bone's middle: 0 to 1 along them. */
typedef struct sn_chain {
    int count;
    int *joints;
    float *middles;
} sn_chain;

/* From `first` down to `last`, whose bone ends at `end`. Empty unless `first` holds `last`. */
sn_chain sn_chain_between(sn_job *job, const sn_body *body, int first, int last, vec3 end);
/* Pairs two chains by normalised length, blending where a joint falls between two. */
void sn_match_by_length(sn_match *match, sn_chain target, sn_chain source);

/* For each joint of `from`, the first of `among` with the same name, or -1. */
int *sn_namesakes(sn_job *job, const sinew_skeleton *from, const sinew_skeleton *among);

#endif
