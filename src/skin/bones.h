/*
 * From anyone's skeleton to bones. Most files store no tails, and do not say which joints deform,
 * so names, frames and the body itself must tell.
 */
#ifndef SN_SKIN_BONES_H
#define SN_SKIN_BONES_H

#include "model/joint_names.h"
#include "skin/binding.h"

/* The cosine above which a joint lies straight along an axis. */
#define SN_STRAIGHT 0.98f

/* What is known of one joint, in the surface's space. */
typedef struct sn_joint_facts {
    affine frame; /* with axes of unit length */
    vec3 tail;    /* if the skeleton has one for it */
    sn_name_meaning name;
    int parent;      /* the skeleton's, or in a flat list the one that the joint seems to follow */
    bool is_control; /* no part of the body, so that it ends no bone either */
    int bone;        /* or -1 if it gets no weight */
} sn_joint_facts;

/* Sets the binding's bones. Fails if no joint can take weight. */
void sn_find_bones(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton);

/* Its steps, in order. The first sets each bone's parent, and chains the joints of a flat list. */
void sn_link_bones(sn_job *job, sn_binding *binding, sn_joint_facts *joints, int count);
/* Ends each bone: at the stored tail, at a child, or where the body ends. */
void sn_find_tails(sn_job *job, sn_binding *binding, const sinew_skeleton *skeleton,
                   const sn_joint_facts *joints);
/* Makes one tree: a foot that hangs on no leg, as in many IK rigs, still continues the shin. */
void sn_adopt_roots(sn_job *job, sn_binding *binding);

/* False if all bones are turned alike, so that their axes say nothing of where they run. */
bool sn_frames_differ(const sn_binding *binding, const sn_joint_facts *joints);

#endif
