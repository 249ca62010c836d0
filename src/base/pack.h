/*
 * Packing copies a structure of many arrays into one result block, which one call then frees. The
 * same function runs twice: first to measure, then to copy.
 */
#ifndef SN_BASE_PACK_H
#define SN_BASE_PACK_H

#include "base/job.h"

typedef struct sn_packer {
    sn_job *job;
    char *block; /* NULL while measuring */
    size_t used;
} sn_packer;

/* Packs `source` with sn_pack_editable() first, then all that it points to. */
typedef void sn_pack_fn(sn_packer *packer, const void *source);

/* The copy of `source`, to be freed with sn_result_free(). */
void *sn_pack(sn_job *job, sn_pack_fn *pack, const void *source);

/* A copy that must not be read or written yet. NULL stays NULL. */
void *sn_pack_array(sn_packer *packer, const void *items, size_t count, size_t size);
/* A copy whose pointers are then replaced by packed ones. Never NULL. */
void *sn_pack_editable(sn_packer *packer, const void *items, size_t count, size_t size)
    __attribute__((returns_nonnull));
const char *sn_pack_string(sn_packer *packer, const char *text);

#define SN_PACK(packer, field, count) \
    ((field) = sn_pack_array(packer, field, count, sizeof *(field)))
#define SN_PACK_EDITABLE(packer, field, count) \
    ((field) = sn_pack_editable(packer, field, count, sizeof *(field)))
#define SN_PACK_STRING(packer, field) ((field) = sn_pack_string(packer, field))

#endif
