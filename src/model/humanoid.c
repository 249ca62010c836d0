#include "model/humanoid.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_NAME = 48 };

static const struct {
    const char *vrm, *mixamo, *unreal;
} BODY_NAMES[SN_FIRST_FINGER] =
    {
        {"Hips", "Hips", "pelvis"},
        {"Spine", "Spine", "spine_01"},
        {"Chest", "Spine1", "spine_02"},
        {"UpperChest", "Spine2", "spine_03"},
        {"Neck", "Neck", "neck_01"},
        {"Head", "Head", "head"},
        {"Shoulder", "Shoulder", "clavicle"},
        {"UpperArm", "Arm", "upperarm"},
        {"LowerArm", "ForeArm", "lowerarm"},
        {"Hand", "Hand", "hand"},
        {"UpperLeg", "UpLeg", "thigh"},
        {"LowerLeg", "Leg", "calf"},
        {"Foot", "Foot", "foot"},
        {"Toes", "ToeBase", "ball"},
},
  FINGER_NAMES[SN_FINGERS] = {
      {"Thumb", "Thumb", "thumb"}, {"Index", "Index", "index"},  {"Middle", "Middle", "middle"},
      {"Ring", "Ring", "ring"},    {"Little", "Pinky", "pinky"},
};

static const char *const PHALANGES[] = {"Metacarpal", "Proximal", "Intermediate", "Distal"};

static int side_of(int joint) { return joint < SN_SHOULDER + SN_SIDE_JOINTS ? SN_LEFT : SN_RIGHT; }

int sn_humanoid_parent(int joint) {
    int side = side_of(joint), left = joint - side * SN_SIDE_JOINTS;
    if (left == SN_SHOULDER)
        return SN_UPPER_CHEST;
    if (left == SN_UPPER_LEG)
        return SN_HIPS;
    if (left >= SN_FIRST_FINGER && (left - SN_FIRST_FINGER) % SN_FINGER_JOINTS == 0)
        return sn_sided(SN_HAND, side);
    return joint - 1;
}

static void spell_finger(char *name, int index, const char *side, const char *suffix,
                         sn_naming naming) {
    int finger = index / SN_FINGER_JOINTS, joint = index % SN_FINGER_JOINTS;
    /* VRM and Godot count the thumb from its metacarpal, and skip its intermediate bone. */
    int phalanx = finger == 0 && joint < 2 && naming != SN_UNITY ? joint : joint + 1;
    if (naming == SN_MIXAMO)
        snprintf(name, LONGEST_NAME, "mixamorig:%sHand%s%d", side, FINGER_NAMES[finger].mixamo,
                 joint + 1);
    else if (naming == SN_UNREAL)
        snprintf(name, LONGEST_NAME, "%s_0%d%s", FINGER_NAMES[finger].unreal, joint + 1, suffix);
    else
        snprintf(name, LONGEST_NAME, "%s%s%s", side, FINGER_NAMES[finger].vrm, PHALANGES[phalanx]);
}

static void spell(char *name, int joint, sn_naming naming) {
    bool right = side_of(joint) == SN_RIGHT;
    int left = right ? joint - SN_SIDE_JOINTS : joint;
    const char *side = joint < SN_SHOULDER ? "" : right ? "Right" : "Left";
    const char *suffix = joint < SN_SHOULDER ? "" : right ? "_r" : "_l";
    if (left >= SN_FIRST_FINGER)
        spell_finger(name, left - SN_FIRST_FINGER, side, suffix, naming);
    else if (naming == SN_MIXAMO)
        snprintf(name, LONGEST_NAME, "mixamorig:%s%s", side, BODY_NAMES[left].mixamo);
    else if (naming == SN_UNREAL)
        snprintf(name, LONGEST_NAME, "%s%s", BODY_NAMES[left].unreal, suffix);
    else
        snprintf(name, LONGEST_NAME, "%s%s", side, BODY_NAMES[left].vrm);
    if (naming == SN_VRM)
        name[0] = (char)(name[0] - 'A' + 'a');
}

const char *sn_humanoid_name(sn_job *job, int joint, sn_naming naming) {
    char *name = SN_NEW(job, char, LONGEST_NAME);
    spell(name, joint, naming);
    return name;
}

int sn_humanoid_by_role(const char *role) {
    char name[LONGEST_NAME];
    for (int joint = 0; role && joint < SN_HUMANOID_JOINTS; joint++) {
        spell(name, joint, SN_VRM);
        if (strcmp(name, role) == 0)
            return joint;
    }
    return -1;
}
