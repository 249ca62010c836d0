/* Splits a joint's name into words, and looks them up. */
#include "model/joint_names.h"

#include <string.h>

enum { MOST_WORDS = 16, LONGEST_WORD = 24 };

typedef struct word_list {
    int count;
    char words[MOST_WORDS][LONGEST_WORD];
} word_list;

/* Each word stands between spaces. Two neighbouring words of a name are also tried as one. */
static const char *const PART_WORDS[SN_PART_LITTLE + 1] = {
    [SN_PART_PELVIS] = " hips pelvis hipjoint buttock ",
    [SN_PART_SPINE] = " spine chest torso abdomen waist lowerback upperback thorax ribcage ribs ",
    [SN_PART_NECK] = " neck lowerneck upperneck ",
    [SN_PART_HEAD] = " head skull ",
    [SN_PART_TAIL] = " tail ",
    [SN_PART_CLAVICLE] = " clavicle clav collar collarbone scapula ",
    [SN_PART_SHOULDER] = " shoulder shldr ",
    [SN_PART_UPPER_ARM] = " upperarm uparm armupper armup humerus bicep biceps ",
    [SN_PART_ARM] = " arm ",
    [SN_PART_LOWER_ARM] = " lowerarm lowarm loarm forearm armlower armlow elbow radius ulna ",
    [SN_PART_HAND] = " hand wrist fist ",
    [SN_PART_PALM] = " palm carpal metacarpal fingerbase ",
    [SN_PART_HIP] = " hip ",
    [SN_PART_UPPER_LEG] = " upperleg upleg legupper legup thigh femur ",
    [SN_PART_LEG] = " leg ",
    [SN_PART_LOWER_LEG] = " lowerleg lowleg loleg leglower leglow calf shin knee tibia shank ",
    [SN_PART_FOOT] = " foot feet ankle ",
    [SN_PART_TOES] = " toe toes toebase ball forefoot ",
    [SN_PART_FINGER] = " finger fingers digit ",
    [SN_PART_THUMB] = " thumb ",
    [SN_PART_THUMB + 1] = " index pointer ",
    [SN_PART_THUMB + 2] = " middle mid ",
    [SN_PART_THUMB + 3] = " ring ",
    [SN_PART_LITTLE] = " little pinky pinkie small ",
};
static const char CONTROL_WORDS[] =
    " ik fk pole pt target ctrl ctl control mch org tweak parent "
    "socket slot handslot weapon prop attach orient tracker aim vb assimp  ";
static const char TWIST_WORDS[] = " twist roll ";
static const char END_WORDS[] = " end nub tip leaf top site effector ";
static const char *const SIDE_WORDS[2][3] = {{"left", "lf", "l"}, {"right", "rt", "r"}};

typedef enum letter_kind { SEPARATOR, LOWER, UPPER, DIGIT } letter_kind;

/* Not <ctype.h>, which follows the host's locale. */
static letter_kind kind_of(char c) {
    if (c >= 'a' && c <= 'z')
        return LOWER;
    if (c >= 'A' && c <= 'Z')
        return UPPER;
    return c >= '0' && c <= '9' ? DIGIT : SEPARATOR;
}

/* "LHipJoint2" has the words l, hip, joint and 2. */
static bool starts_word(letter_kind before, const char *at) {
    letter_kind kind = kind_of(at[0]);
    if (before == UPPER && kind != DIGIT)
        return kind == UPPER && kind_of(at[1]) == LOWER;
    return kind != before;
}

static word_list split_words(const char *name) {
    word_list list = {0};
    letter_kind before = SEPARATOR;
    size_t length = 0;
    for (const char *at = name; *at; before = kind_of(*at++)) {
        if ((*at == ':' || *at == '|') && at[1]) /* what came before is a namespace */
            list = (word_list){0};
        if (kind_of(*at) == SEPARATOR)
            continue;
        if (starts_word(before, at)) {
            if (list.count == MOST_WORDS)
                break;
            list.count++;
            length = 0;
        }
        if (length + 1 < LONGEST_WORD)
            list.words[list.count - 1][length++] =
                (char)(kind_of(*at) == UPPER ? *at - 'A' + 'a' : *at);
    }
    return list;
}

static bool is_among(const char *word, const char *words) {
    size_t length = strlen(word);
    for (const char *at = words; length > 0 && (at = strstr(at + 1, word));)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static sn_part find_part(const char *word) {
    for (int part = SN_PART_UNKNOWN + 1; part <= SN_PART_LITTLE; part++)
        if (is_among(word, PART_WORDS[part]))
            return (sn_part)part;
    return SN_PART_UNKNOWN;
}

/* Also reads a side, alone or run together with the part as in "lfemur" or "handleft". */
static sn_part read_word(const char *word, int *side) {
    sn_part part = find_part(word);
    size_t length = strlen(word);
    for (int k = 0; part == SN_PART_UNKNOWN && k < 6; k++) {
        const char *mark = SIDE_WORDS[k % 2][k / 2];
        size_t size = strlen(mark);
        if (size > length)
            continue;
        if (strncmp(word, mark, size) == 0)
            part = find_part(word + size);
        if (part == SN_PART_UNKNOWN && strcmp(word + length - size, mark) == 0) {
            char stem[2 * LONGEST_WORD] = {0};
            part = find_part(memcpy(stem, word, length - size));
        }
        if (part != SN_PART_UNKNOWN || strcmp(word, mark) == 0)
            *side = k % 2;
    }
    return part;
}

/* The later word is the more exact ("HandIndex"), but for a few that only qualify the earlier. */
static bool refines(sn_part earlier, sn_part later, const char *word) {
    if ((earlier >= SN_PART_THUMB && later == SN_PART_FINGER) ||
        (earlier == SN_PART_THUMB && later == SN_PART_PALM))
        return false;
    if (earlier == SN_PART_TOES || earlier == SN_PART_TAIL || earlier == SN_PART_SPINE)
        return later < SN_PART_THUMB;
    return earlier < SN_PART_THUMB || (strcmp(word, "middle") != 0 && strcmp(word, "mid") != 0);
}

sn_name_meaning sn_read_joint_name(const char *name) {
    sn_name_meaning meaning = {.side = -1, .digit = -1};
    word_list list = split_words(name);
    for (int w = 0; w < list.count; w++) {
        const char *word = list.words[w];
        meaning.control |= is_among(word, CONTROL_WORDS);
        meaning.twist |= is_among(word, TWIST_WORDS);
        meaning.end |= is_among(word, END_WORDS);
        if (kind_of(word[0]) == DIGIT) {
            meaning.digit = meaning.digit < 0 ? word[0] - '0' : meaning.digit;
            continue;
        }
        sn_part part = read_word(word, &meaning.side);
        if (w + 1 < list.count && word[1]) {
            char pair[2 * LONGEST_WORD];
            size_t length = strlen(word);
            memcpy(pair, word, length + 1);
            memcpy(pair + length, list.words[w + 1], LONGEST_WORD);
            sn_part joined = read_word(pair, &meaning.side);
            w += joined != SN_PART_UNKNOWN;
            part = joined != SN_PART_UNKNOWN ? joined : part;
        }
        if (part != SN_PART_UNKNOWN && refines(meaning.part, part, word)) {
            meaning.part = part;
            meaning.digit = -1;
        }
    }
    meaning.twist &= meaning.part != SN_PART_NECK; /* Character Creator's only neck joints */
    return meaning;
}
