#include "base/pack.h"

#include <stdalign.h>
#include <string.h>

void *sn_pack(sn_job *job, sn_pack_fn *pack, const void *source) {
    sn_mark mark = sn_scratch_mark(job);
    sn_packer measure = {.job = job};
    pack(&measure, source);
    sn_release(job, mark);

    sn_packer copy = {.job = job, .block = sn_result_alloc(job, measure.used)};
    pack(&copy, source);
    return copy.block;
}

static void *place(sn_packer *packer, const void *items, size_t bytes) {
    char *copy = packer->block ? packer->block + packer->used : NULL;
    if (copy && bytes > 0)
        memcpy(copy, items, bytes);
    packer->used +=
        (bytes + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
    return copy;
}

void *sn_pack_array(sn_packer *packer, const void *items, size_t count, size_t size) {
    return items ? place(packer, items, count * size) : NULL;
}

void *sn_pack_editable(sn_packer *packer, const void *items, size_t count, size_t size) {
    void *copy = place(packer, items, count * size);
    return copy ? copy : sn_clone(packer->job, items, count, size);
}

const char *sn_pack_string(sn_packer *packer, const char *text) {
    return text ? place(packer, text, strlen(text) + 1) : NULL;
}
