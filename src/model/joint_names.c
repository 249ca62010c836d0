/* Settles, from the hierarchy, which of the joints that the names suggest is which. */
#include "model/joint_names.h"

#define PART(name) (1u << SN_PART_##name)

enum { LONGEST_RUN = 4 };

typedef struct named_skeleton {
    const sinew_skeleton *skeleton;
    sn_name_meaning *meanings; /* controls, twist helpers and ends have no part */
    affine *world;
    int *found;
} named_skeleton;

/* The words for the joints of an arm or a leg. */
typedef struct limb_words {
    int first; /* the upper joint, in humanoid.h; the middle joint and the end follow it */
    unsigned girdle, upper, any, middle, end;
} limb_words;

static const limb_words ARM_WORDS = {SN_UPPER_ARM, PART(SHOULDER),  PART(UPPER_ARM),
                                     PART(ARM),    PART(LOWER_ARM), PART(HAND) | PART(PALM)};
static const limb_words LEG_WORDS = {SN_UPPER_LEG, PART(HIP),       PART(UPPER_LEG),
                                     PART(LEG),    PART(LOWER_LEG), PART(FOOT)};

static int parent_of(const named_skeleton *named, int joint) {
    return joint < 0 ? -1 : named->skeleton->joints[joint].parent;
}

static bool is_part(const named_skeleton *named, int joint, unsigned parts, int side) {
    const sn_name_meaning *meaning = &named->meanings[joint];
    return (parts >> meaning->part & 1) && meaning->side == side;
}

/* The first such joint under `above` (-1: anywhere), one that deforms if there is one. */
static int first_below(const named_skeleton *named, int above, unsigned parts, int side) {
    int first = -1;
    for (int j = above + 1; j < named->skeleton->joint_count; j++) {
        if (!is_part(named, j, parts, side) ||
            (above >= 0 && !sn_skeleton_is_ancestor(named->skeleton, above, j)))
            continue;
        if (first >= 0 && sn_skeleton_is_ancestor(named->skeleton, first, j))
            continue;
        if (named->skeleton->joints[j].deforms)
            return j;
        first = first < 0 ? j : first;
    }
    return first;
}

static int nearest_above(const named_skeleton *named, int joint, unsigned parts, int side) {
    do
        joint = parent_of(named, joint);
    while (joint >= 0 && !is_part(named, joint, parts, side));
    return joint;
}

static int highest_above(const named_skeleton *named, int joint, unsigned parts, int side) {
    int highest = -1;
    while ((joint = nearest_above(named, joint, parts, side)) >= 0)
        highest = joint;
    return highest;
}

static int common_ancestor(const named_skeleton *named, int a, int b) {
    while (a != b && a >= 0 && b >= 0)
        if (a > b)
            a = parent_of(named, a);
        else
            b = parent_of(named, b);
    return a == b ? a : -1;
}

/* For limbs whose joints are only numbered, or whose middle joint is just "leg". */
static void find_limb_by_order(const named_skeleton *named, const limb_words *words, int side,
                               int *limb) {
    int run[LONGEST_RUN], count = 0;
    int joint = first_below(named, -1, words->upper, side);
    if (joint >= 0) {
        limb[0] = joint;
        limb[1] = first_below(named, joint, words->any, side);
        return;
    }
    while (count < LONGEST_RUN && (joint = first_below(named, joint, words->any, side)) >= 0)
        run[count++] = joint;
    if (count == 0)
        return;
    bool named_end = first_below(named, run[count - 1], words->end, side) >= 0;
    int girdle = nearest_above(named, run[0], words->girdle, side);
    int skipped = words->first == SN_UPPER_ARM && count + named_end > 3;
    if (count == 1 && girdle >= 0) {
        limb[0] = girdle;
        limb[1] = run[0];
        return;
    }
    for (int k = 0; k + skipped < count && k < (named_end ? 2 : 3); k++)
        limb[k] = run[k + skipped];
    if (words->first == SN_UPPER_LEG && count == 4 && !named_end)
        named->found[sn_sided(SN_TOES, side)] = run[3];
}

static void find_limb(const named_skeleton *named, const limb_words *words, int side) {
    int *limb = &named->found[sn_sided(words->first, side)];
    int middle = first_below(named, -1, words->middle, side);
    if (middle >= 0) {
        limb[0] = highest_above(named, middle, words->upper, side);
        if (limb[0] < 0)
            limb[0] = highest_above(named, middle, words->any, side);
        if (limb[0] < 0)
            limb[0] = nearest_above(named, middle, words->girdle, side);
        if (limb[0] < 0) /* a flat list of joints */
            limb[0] = first_below(named, -1, words->upper, side);
        limb[1] = middle;
    } else {
        find_limb_by_order(named, words, side, limb);
    }
    if (limb[2] < 0 && limb[1] >= 0)
        limb[2] = first_below(named, limb[1], words->end, side);
    if (limb[2] < 0)
        limb[2] = first_below(named, -1, words->end & ~PART(PALM), side);

    /* Several palm bones under a forearm are no hand. */
    for (int j = limb[2] + 1; limb[2] >= 0 && j < named->skeleton->joint_count; j++)
        if (is_part(named, j, PART(PALM), side) && is_part(named, limb[2], PART(PALM), side) &&
            parent_of(named, j) == parent_of(named, limb[2]))
            limb[2] = -1;
}

static void find_toes(const named_skeleton *named, int side) {
    int foot = named->found[sn_sided(SN_FOOT, side)],
        *toes = &named->found[sn_sided(SN_TOES, side)];
    /* SMPL calls the toes "foot", below an "ankle". */
    static const unsigned CHOICES[] = {PART(TOES), PART(FOOT) | PART(THUMB)};
    for (size_t c = 0; c < SN_COUNT(CHOICES) && foot >= 0 && *toes < 0; c++)
        *toes = first_below(named, foot, CHOICES[c], side);
}

/* Biped counts fingers from a thumb 0, MakeHuman from a thumb 1; others name the thumb. */
static void name_numbered_fingers(const named_skeleton *named, int arm) {
    int lowest = 9, highest = -1;
    bool named_thumb = false;
    for (int pass = 0; pass < 2; pass++)
        for (int j = arm + 1; j < named->skeleton->joint_count; j++) {
            sn_name_meaning *meaning = &named->meanings[j];
            if (meaning->part < SN_PART_FINGER || !sn_skeleton_is_ancestor(named->skeleton, arm, j))
                continue;
            named_thumb |= meaning->part == SN_PART_THUMB;
            if (meaning->part != SN_PART_FINGER)
                continue;
            if (pass == 0 && meaning->digit >= 0) {
                lowest = sn_min_int(lowest, meaning->digit);
                highest = sn_max_int(highest, meaning->digit);
            } else if (pass == 1) {
                sn_part above = named->meanings[parent_of(named, j)].part;
                int finger = highest > lowest ? meaning->digit - lowest + named_thumb : 1;
                if (above >= SN_PART_THUMB)
                    meaning->part = above;
                else if (finger >= 0 && finger < SN_FINGERS)
                    meaning->part = (sn_part)(SN_PART_THUMB + finger);
            }
        }
}

static int next_of_finger(const named_skeleton *named, int above, int finger) {
    for (int j = above + 1; j < named->skeleton->joint_count; j++)
        if ((int)named->meanings[j].part == SN_PART_THUMB + finger &&
            sn_skeleton_is_ancestor(named->skeleton, above, j))
            return j;
    return -1;
}

static void find_fingers(const named_skeleton *named, int side) {
    int hand = named->found[sn_sided(SN_HAND, side)];
    int arm = named->found[sn_sided(SN_LOWER_ARM, side)];
    if (hand >= 0 && (arm < 0 || !sn_skeleton_is_ancestor(named->skeleton, arm, hand)))
        arm = hand;
    if (arm < 0)
        return;
    name_numbered_fingers(named, arm);
    for (int finger = 0; finger < SN_FINGERS; finger++) {
        int run[LONGEST_RUN], count = 0, joint = arm;
        while (count < LONGEST_RUN && (joint = next_of_finger(named, joint, finger)) >= 0)
            run[count++] = joint;
        /* Of four joints, the first lies in the palm or the last marks the tip. */
        bool in_palm = false;
        if (count == LONGEST_RUN && finger > 0 && hand >= 0) {
            vec3 first = named->world[run[0]].origin;
            in_palm = vec3_distance(named->world[hand].origin, first) <
                      1.2f * vec3_distance(first, named->world[run[1]].origin);
        }
        for (int k = 0; k + in_palm < count && k < SN_FINGER_JOINTS; k++)
            named->found[sn_finger_joint(side, finger, k)] = run[k + in_palm];
    }
}

static int fork_of(const named_skeleton *named, int left_joint) {
    return common_ancestor(named, named->found[left_joint],
                           named->found[sn_sided(left_joint, SN_RIGHT)]);
}

static void find_head(const named_skeleton *named) {
    int *found = named->found, chest = fork_of(named, SN_UPPER_ARM);
    found[SN_HEAD] = first_below(named, chest, PART(HEAD), -1);
    if (found[SN_HEAD] < 0)
        found[SN_HEAD] = first_below(named, -1, PART(HEAD), -1);
    found[SN_NECK] = highest_above(named, found[SN_HEAD], PART(NECK), -1);
    if (found[SN_HEAD] >= 0 || chest < 0)
        return;
    /* Rigify numbers the neck and the head as more spine. */
    int first = first_below(named, chest, PART(NECK) | PART(SPINE), -1);
    for (int j = first, k = 0; j >= 0 && k < 2 * LONGEST_RUN; k++) {
        found[SN_HEAD] = j;
        j = first_below(named, j, PART(NECK) | PART(SPINE), -1);
    }
    found[SN_NECK] = first != found[SN_HEAD] ? first : -1;
}

static void find_spine(const named_skeleton *named) {
    int *found = named->found;
    found[SN_HIPS] = first_below(named, -1, PART(PELVIS) | PART(HIP), -1);
    if (found[SN_HIPS] < 0)
        found[SN_HIPS] = fork_of(named, SN_UPPER_LEG);
    int top = parent_of(named, found[SN_NECK] >= 0 ? found[SN_NECK] : found[SN_HEAD]);
    if (top < 0)
        top = fork_of(named, SN_UPPER_ARM);
    int base = common_ancestor(named, found[SN_HIPS], top), count = 0;
    for (int j = top; base >= 0 && j != base; j = parent_of(named, j))
        count++;
    for (int j = top, k = count - 1; k >= 0; j = parent_of(named, j), k--)
        if (k == 0 || k == count / 2 || k == count - 1)
            found[k == 0 ? SN_SPINE : k == count / 2 ? SN_CHEST : SN_UPPER_CHEST] = j;
}

static void find_by_names(sn_job *job, const sinew_skeleton *skeleton, int *joints) {
    named_skeleton named = {skeleton, SN_NEW(job, sn_name_meaning, skeleton->joint_count),
                            sn_skeleton_rest_world(job, skeleton), joints};
    for (int j = 0; j < skeleton->joint_count; j++) {
        sn_name_meaning meaning = sn_read_joint_name(skeleton->joints[j].name);
        if (meaning.control || meaning.twist || meaning.end)
            meaning.part = SN_PART_UNKNOWN;
        named.meanings[j] = meaning;
    }
    for (int side = SN_LEFT; side <= SN_RIGHT; side++) {
        find_limb(&named, &ARM_WORDS, side);
        find_limb(&named, &LEG_WORDS, side);
        joints[sn_sided(SN_SHOULDER, side)] =
            highest_above(&named, joints[sn_sided(SN_UPPER_ARM, side)],
                          PART(CLAVICLE) | PART(SHOULDER) | PART(ARM), side);
        find_toes(&named, side);
        find_fingers(&named, side);
    }
    find_head(&named);
    find_spine(&named);
}

static int count_found(const int *joints) {
    int count = 0;
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++)
        count += joints[h] >= 0;
    return count;
}

int sn_find_humanoid_joints(sn_job *job, const sinew_skeleton *skeleton,
                            int joints[SN_HUMANOID_JOINTS]) {
    for (int h = 0; h < SN_HUMANOID_JOINTS; h++)
        joints[h] = -1;
    for (int j = skeleton->joint_count - 1; j >= 0; j--) {
        int role = sn_humanoid_by_role(skeleton->joints[j].role);
        if (role >= 0)
            joints[role] = j;
    }
    if (count_found(joints) == 0) {
        sn_mark mark = sn_scratch_mark(job);
        find_by_names(job, skeleton, joints);
        sn_release(job, mark);
    }
    return count_found(joints);
}
