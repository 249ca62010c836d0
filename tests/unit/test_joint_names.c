/* The naming conventions of other people's rigs. */
#include "model/joint_names.h"
#include "support/check.h"

#include <string.h>

/* Chains of names between commas. A star marks the joints to be found, in the order of humanoid.h,
   and '<' stands for the side. */
typedef struct convention {
    const char *sides[2];
    const char *trunk; /* hips, spine, neck, head */
    const char *arm;   /* shoulder, upper arm, lower arm, hand, index finger */
    const char *leg;   /* upper leg, lower leg, foot, toes */
} convention;

static const convention CONVENTIONS[] = {
    {{"Left", "Right"},
     "*rig7:Hips,*rig7:Spine,rig7:Spine1,*rig7:Neck,*rig7:Head,rig7:HeadTop_End",
     "*rig7:<Shoulder,*rig7:<Arm,rig7:<ArmRoll,*rig7:<ForeArm,*rig7:<Hand,*rig7:<HandIndex1",
     "*rig7:<UpLeg,*rig7:<Leg,*rig7:<Foot,*rig7:<ToeBase,rig7:<Toe_End"},
    {{"Left", "Right"},
     "*mixamorigHips,*mixamorigSpine,*mixamorigNeck,*mixamorigHead",
     "*mixamorig<Shoulder,*mixamorig<Arm,*mixamorig<ForeArm,*mixamorig<Hand,*mixamorig<HandIndex1",
     "*mixamorig<UpLeg,*mixamorig<Leg,*mixamorig<Foot,*mixamorig<ToeBase"},
    {{"L", "R"},
     "Root,*J_Bip_C_Hips,*J_Bip_C_Spine,J_Bip_C_UpperChest,*J_Bip_C_Neck,*J_Bip_C_Head",
     "*J_Bip_<_Shoulder,*J_Bip_<_UpperArm,*J_Bip_<_LowerArm,*J_Bip_<_Hand,*J_Bip_<_Index1",
     "*J_Bip_<_UpperLeg,*J_Bip_<_LowerLeg,*J_Bip_<_Foot,*J_Bip_<_ToeBase"},
    {{"l", "r"},
     "root,*pelvis,*spine_01,spine_05,*neck_01,neck_02,*head",
     "*clavicle_<,*upperarm_<,*lowerarm_<,*hand_<,index_metacarpal_<,*index_01_<",
     "*thigh_<,*calf_<,*foot_<,*ball_<"},
    {{"L", "R"},
     "root,*DEF-spine,*DEF-spine.001,DEF-spine.003,*DEF-spine.004,DEF-spine.005,*DEF-spine.006",
     "*DEF-shoulder.<,ORG-upper_arm.<,*DEF-upper_arm.<,DEF-upper_arm.<.001,*DEF-forearm.<,DEF-"
     "forearm.<.001,*DEF-hand.<,DEF-palm.01.<,*DEF-f_index.01.<",
     "MCH-thigh_parent.<,*DEF-thigh.<,DEF-thigh.<.001,*DEF-shin.<,*DEF-foot.<,*DEF-toe.<"},
    {{"L", "R"},
     "Bip001,*Bip001 Pelvis,*Bip001 Spine,*Bip001 Neck,*Bip001 Head,Bip001 HeadNub",
     "*Bip001 < Clavicle,*Bip001 < UpperArm,*Bip001 < Forearm,*Bip001 < Hand,*Bip001 < Finger1",
     "*Bip001 < Thigh,*Bip001 < Calf,*Bip001 < Foot,*Bip001 < Toe0"},
    {{"l", "r"},
     "*root,*lowerback,thorax,*lowerneck,upperneck,*head",
     "*<clavicle,*<humerus,*<radius,*<wrist,<hand,*<fingers",
     "<hipjoint,*<femur,*<tibia,*<foot,*<toes"},
    {{"Left", "Right"},
     "*Hips,*Chest,Chest2,*Neck,*Head",
     "*<Collar,*<Shoulder,*<Elbow,*<Wrist",
     "*<Hip,*<Knee,*<Ankle,*<Toe"},
    {{"Left", "Right"},
     "*Hips,*Chest,*Neck,*Head",
     "*<Collar,*<UpArm,*<LowArm,*<Hand",
     "*<UpLeg,*<LowLeg,*<Foot"},
    {{"l", "r"},
     "*hip,*abdomenLower,chestUpper,*neckLower,neckUpper,*head",
     "*<Collar,*<ShldrBend,<ShldrTwist,*<ForearmBend,<ForearmTwist,*<Hand,<Carpal1,*<Index1",
     "<Buttock,*<ThighBend,<ThighTwist,*<Shin,*<Foot,<Metatarsals,*<Toe"},
    {{"L", "R"},
     "CC_Base_BoneRoot,*CC_Base_Hip,*CC_Base_Waist,CC_Base_Spine01,*CC_Base_NeckTwist01,*CC_Base_"
     "Head",
     "*CC_Base_<_Clavicle,*CC_Base_<_Upperarm,*CC_Base_<_Forearm,*CC_Base_<_Hand,*CC_Base_<_Index1",
     "*CC_Base_<_Thigh,*CC_Base_<_Calf,*CC_Base_<_Foot,*CC_Base_<_ToeBase"},
    {{"left", "right"},
     "*pelvis,*spine1,spine3,*neck,*head",
     "*<_collar,*<_shoulder,*<_elbow,*<_wrist,<_hand",
     "*<_hip,*<_knee,*<_ankle,*<_foot"},
    {{"LEFT", "RIGHT"},
     "*HIPS,*SPINE,*NECK,*HEAD",
     "*<SHOULDER,*<UPPERARM,*<FOREARM,*<HAND",
     "*<THIGH,*<SHIN,*<FOOT"},
    {{"L", "R"},
     "*torso_1,*torso_2,*neck_1,*neck_2",
     "*arm_<_0,*arm_<_1,*arm_<_2,*arm_<_3",
     "*leg_<_1,*leg_<_2,*leg_<_3,*leg_<_4"},
};

typedef struct rig_draft {
    SN_ARRAY(sn_node) joints;
    int expected[SN_HUMANOID_JOINTS];
} rig_draft;

static void add_chain(sn_job *job, rig_draft *rig, const char *chain, int parent, const int *slots,
                      const convention *of, int side) {
    for (size_t length; *chain; chain += length + (chain[length] == ',')) {
        if (*chain == '*')
            rig->expected[sn_sided(*slots++, side)] = (int)rig->joints.count;
        chain += *chain == '*';
        length = strcspn(chain, ",");
        int before = (int)strcspn(chain, ",<"), after = (int)length - before - 1;
        const char *name = after < 0 ? sn_format(job, "%.*s", before, chain)
                                     : sn_format(job, "%.*s%s%.*s", before, chain, of->sides[side],
                                                 after, chain + before + 1);
        SN_PUSH(job, rig->joints, sn_node_named(name, parent));
        parent = (int)rig->joints.count - 1;
        rig->joints.items[parent].deforms = true;
        rig->joints.items[parent].rest.translation.y = 1;
    }
}

JOB_TEST(each_convention_is_read) {
    static const int TRUNK[] = {SN_HIPS, SN_SPINE, SN_NECK, SN_HEAD};
    static const int ARM[] = {SN_SHOULDER, SN_UPPER_ARM, SN_LOWER_ARM, SN_HAND,
                              SN_FIRST_FINGER + SN_FINGER_JOINTS};
    static const int LEG[] = {SN_UPPER_LEG, SN_LOWER_LEG, SN_FOOT, SN_TOES};
    for (const convention *of = CONVENTIONS; of < CONVENTIONS + SN_COUNT(CONVENTIONS); of++) {
        rig_draft rig = {0};
        memset(rig.expected, -1, sizeof rig.expected);
        add_chain(job, &rig, of->trunk, -1, TRUNK, of, SN_LEFT);
        for (int side = SN_RIGHT; side >= SN_LEFT; side--) {
            add_chain(job, &rig, of->leg, rig.expected[SN_HIPS], LEG, of, side);
            add_chain(job, &rig, of->arm, rig.expected[SN_NECK] - 1, ARM, of, side);
        }
        int found[SN_HUMANOID_JOINTS];
        sinew_skeleton skeleton = {(int)rig.joints.count, rig.joints.items};
        sn_find_humanoid_joints(job, &skeleton, found);
        for (int h = 0; h < SN_HUMANOID_JOINTS; h++)
            if (found[h] != rig.expected[h] && h != SN_CHEST && h != SN_UPPER_CHEST)
                fail_msg("%s: %s is '%s'", of->trunk, sn_humanoid_name(job, h, SN_VRM),
                         found[h] < 0 ? "" : sinew_skeleton_joint_name(&skeleton, found[h]));
    }
}

JOB_TEST(our_own_schemes_are_read_and_roles_come_first) {
    sn_node joints[SN_HUMANOID_JOINTS];
    int found[SN_HUMANOID_JOINTS];
    for (int naming = SN_MIXAMO; naming <= SN_UNREAL + 1; naming++) {
        for (int h = 0; h < SN_HUMANOID_JOINTS; h++) {
            bool by_role = naming > SN_UNREAL;
            joints[h] =
                sn_node_named(by_role ? "LeftFoot" : sn_humanoid_name(job, h, (sn_naming)naming),
                              sn_humanoid_parent(h));
            joints[h].role = by_role ? sn_humanoid_name(job, h, SN_VRM) : NULL;
        }
        sn_find_humanoid_joints(job, &(sinew_skeleton){SN_HUMANOID_JOINTS, joints}, found);
        for (int h = 0; h < SN_HUMANOID_JOINTS; h++)
            assert_int_equal(found[h], h);
    }
}

TEST(helpers_are_told_from_bones) {
    assert_true(sn_read_joint_name("ik_foot_l").control);
    assert_true(sn_read_joint_name("PoleTarget.R").control);
    assert_true(sn_read_joint_name("lowerarm_twist_01_r").twist);
    assert_true(sn_read_joint_name("Bip01 L Toe0Nub").end);
    assert_false(sn_read_joint_name("lShldrBend").end);
    assert_int_equal(sn_read_joint_name("Armature").part, SN_PART_UNKNOWN);
    assert_int_equal(sn_read_joint_name("Tail_Mid").part, SN_PART_TAIL);
    assert_int_equal(sn_read_joint_name("ring").side, -1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_convention_is_read),
        cmocka_unit_test(our_own_schemes_are_read_and_roles_come_first),
        cmocka_unit_test(helpers_are_told_from_bones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
