#include "skeleton/chain.h"

enum { MOST_STATIONS = 96 };

/* In the body's size. Thick parts get longer bones than thin ones. */
static const float SHORTEST_BONE = 0.075f, LONGEST_BONE = 0.15f, BONE_GIRTHS = 1.7f;
/* A bone may miss the curve by this much of its length for the price of being e times too long. */
static const float STRAYING = 0.035f;

static float bone_cost(const sn_path *path, float from, float to, float wanted) {
    return sn_square(logf((to - from) / wanted)) +
           sn_path_straying(path, from, to) / wanted /
               sn_square(STRAYING * wanted + path->medial->spacing / 3);
}

sn_chain sn_chain_along(sn_job *job, const sn_path *path, float from, float to, int bones) {
    float length = sn_max(to - from, 1e-5f);
    if (bones == 0) {
        float wanted = sn_clamp(BONE_GIRTHS * sn_path_typical(path, SN_GIRTH, from, to),
                                SHORTEST_BONE, LONGEST_BONE);
        bones = sn_min_int(sn_max_int((int)(length / wanted + 0.5f), 1), MOST_STATIONS / 3);
    }
    sn_chain chain = {bones + 1, SN_NEW(job, float, bones + 1), SN_NEW(job, vec3, bones + 1)};

    /* Dynamic programming over stations along the curve; no bone is over twice the mean length. */
    int share = sn_min_int(MOST_STATIONS / bones, 10), stations = share * bones;
    sn_mark mark = sn_scratch_mark(job);
    float *totals = SN_NEW(job, float, (size_t)(bones + 1) * (stations + 1));
    int *before = SN_NEW(job, int, (size_t)(bones + 1) * (stations + 1));
    for (int i = 1; i < (bones + 1) * (stations + 1); i++)
        totals[i] = FLT_MAX;
    for (int end = 1; end <= stations; end++)
        for (int start = sn_max_int(end - 2 * share, 0); start < end; start++) {
            float cost =
                bone_cost(path, from + length * (float)start / (float)stations,
                          from + length * (float)end / (float)stations, length / (float)bones);
            for (int bone = 1; bone <= bones; bone++) {
                float earlier = totals[(bone - 1) * (stations + 1) + start];
                int at = bone * (stations + 1) + end;
                if (earlier < FLT_MAX && earlier + cost < totals[at]) {
                    totals[at] = earlier + cost;
                    before[at] = start;
                }
            }
        }
    for (int bone = bones, station = stations; bone >= 0;
         station = before[bone-- * (stations + 1) + station]) {
        chain.places[bone] = from + length * (float)station / (float)stations;
        chain.points[bone] = sn_path_point(path, chain.places[bone]);
    }
    sn_release(job, mark);
    return chain;
}
