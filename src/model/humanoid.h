/* The joints of a humanoid, in VRM's terms, and what each naming scheme calls them. */
#ifndef SN_MODEL_HUMANOID_H
#define SN_MODEL_HUMANOID_H

#include "model/skeleton.h"

typedef enum sn_side { SN_LEFT, SN_RIGHT } sn_side;

enum { SN_FINGERS = 5, SN_FINGER_JOINTS = 3 };

/* Those from SN_SHOULDER on are the left ones; sn_sided() gives either side's. Parents first. */
enum {
    SN_HIPS,
    SN_SPINE,
    SN_CHEST,
    SN_UPPER_CHEST,
    SN_NECK,
    SN_HEAD,
    SN_SHOULDER,
    SN_UPPER_ARM,
    SN_LOWER_ARM,
    SN_HAND,
    SN_UPPER_LEG,
    SN_LOWER_LEG,
    SN_FOOT,
    SN_TOES,
    SN_FIRST_FINGER, /* thumb to little finger, each from the hand outward */
    SN_SIDE_JOINTS = SN_FIRST_FINGER + SN_FINGERS * SN_FINGER_JOINTS - SN_SHOULDER,
    SN_HUMANOID_JOINTS = SN_SHOULDER + 2 * SN_SIDE_JOINTS
};

static inline int sn_sided(int left_joint, int side) { return left_joint + side * SN_SIDE_JOINTS; }

static inline int sn_finger_joint(int side, int finger, int joint) {
    return sn_sided(SN_FIRST_FINGER + finger * SN_FINGER_JOINTS + joint, side);
}

/* In the order of sinew_names. */
typedef enum sn_naming { SN_MIXAMO, SN_VRM, SN_GODOT, SN_UNITY, SN_UNREAL } sn_naming;

/* -1 for the hips. */
int sn_humanoid_parent(int joint);
/* In scratch memory. The VRM name is the joint's role. */
const char *sn_humanoid_name(sn_job *job, int joint, sn_naming naming);
/* The joint with that VRM name, or -1. */
int sn_humanoid_by_role(const char *role);

#endif
