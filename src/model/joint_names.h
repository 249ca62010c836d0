/*
 * What joints' names say, in the conventions of Mixamo, VRM, Unity, Unreal, Rigify, 3ds Max Biped,
 * CMU, Poser, Daz, MakeHuman, SMPL and their many relatives.
 */
#ifndef SN_MODEL_JOINT_NAMES_H
#define SN_MODEL_JOINT_NAMES_H

#include "model/humanoid.h"

/* Some words mean different joints in different conventions; only the hierarchy tells which. */
typedef enum sn_part {
    SN_PART_UNKNOWN,
    SN_PART_PELVIS,
    SN_PART_SPINE,
    SN_PART_NECK,
    SN_PART_HEAD,
    SN_PART_TAIL,
    SN_PART_CLAVICLE,
    SN_PART_SHOULDER, /* a clavicle or an upper arm */
    SN_PART_UPPER_ARM,
    SN_PART_ARM, /* any joint of one */
    SN_PART_LOWER_ARM,
    SN_PART_HAND,
    SN_PART_PALM,
    SN_PART_HIP, /* a pelvis, half of one, or an upper leg */
    SN_PART_UPPER_LEG,
    SN_PART_LEG, /* any joint of one */
    SN_PART_LOWER_LEG,
    SN_PART_FOOT,
    SN_PART_TOES,
    SN_PART_FINGER, /* numbered, or all of them as one */
    SN_PART_THUMB,  /* and the other four in order */
    SN_PART_LITTLE = SN_PART_THUMB + SN_FINGERS - 1
} sn_part;

typedef struct sn_name_meaning {
    sn_part part;
    int side;     /* SN_LEFT, SN_RIGHT or -1 */
    int digit;    /* the first one after the part's word, or -1 */
    bool control; /* an IK target, a pole, a socket and the like */
    bool twist;   /* shares the roll of a limb */
    bool end;     /* marks where a bone ends */
} sn_name_meaning;

sn_name_meaning sn_read_joint_name(const char *name);

/*
 * Fills `joints` with the skeleton's joint for each one of humanoid.h, or -1, and returns how many
 * it found. Roles decide if the skeleton has any; otherwise names and the hierarchy do.
 *
 * A foot may hang anywhere, and other joints may lie between those found. The limbs of an animal
 * are found too if they are named as a person's.
 */
int sn_find_humanoid_joints(sn_job *job, const sinew_skeleton *skeleton,
                            int joints[SN_HUMANOID_JOINTS]);

#endif
