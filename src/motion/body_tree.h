/* Private to body.c and body_tree.c. */
#ifndef SN_MOTION_BODY_TREE_H
#define SN_MOTION_BODY_TREE_H

#include "motion/body.h"

/* Derives the order, children, sizes, reaches, base and shape from the points' parents. */
void sn_body_link(sn_job *job, sn_body *body);

#endif
