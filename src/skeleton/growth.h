/* Grows a sketch along a medial tree, branch by branch, keeping track of what has joints already.
 */
#ifndef SN_SKELETON_GROWTH_H
#define SN_SKELETON_GROWTH_H

#include "skeleton/limb.h"
#include "skeleton/sketch.h"

enum { SN_GROWTH_ENDS = 96 };

/* A sheet, such as a wing or a hat's brim, frays into many branches that are no limbs. */
#define SN_SHEET_REACH 0.15f

typedef struct sn_claim {
    bool taken;
    int first, last; /* the joints that a branch from here may hang from; none if first > last */
} sn_claim;

typedef struct sn_growth {
    const sn_medial *medial;
    const sn_mirror *mirror;
    sn_sketch *sketch;
    sn_claim *claims; /* one a node */
    int anchor;       /* some node that is taken */
    int end_count, ends[SN_GROWTH_ENDS + 1];
    int chain_count;
} sn_growth;

typedef struct sn_branch {
    sn_limb limb;
    int twin;        /* the end of its mirror image, or -1 */
    bool is_central; /* it lies in the mirror plane */
    bool is_sheet;
    float reach;
} sn_branch;

sn_growth sn_growth_begin(sn_job *job, const sn_medial *medial, sn_sketch *sketch);

/* Takes the nodes of the path that are still free. */
void sn_growth_claim(sn_growth *work, const sn_path *path, int first, int last);

/* How far a point lies beyond all that is taken, in the body's size. */
float sn_growth_reach(const sn_growth *work, vec3 point);

/* The joint that a branch from this taken node would hang from. */
int sn_growth_parent_at(const sn_growth *work, int node);

sn_branch sn_branch_measure(sn_job *job, const sn_growth *work, int base, int end);

/* The branch from where the way to `end` leaves what is taken. */
sn_branch sn_branch_to(sn_job *job, const sn_growth *work, int end);

/* Whether it reaches that far, and is more than a bump. */
bool sn_branch_stands_out(const sn_branch *candidate, float reach);

/* Adds the branch, and its twin as its exact mirror image. */
void sn_growth_add_branch(sn_job *job, sn_growth *work, const sn_branch *found, const char *part);

/* Adds one branch of a pair that is not mirrored. */
void sn_growth_add_single(sn_job *job, sn_growth *work, const sn_branch *found, const char *part,
                          int side);

#endif
