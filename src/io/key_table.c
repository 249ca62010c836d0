#include "io/key_table.h"

#include <string.h>

sn_text sn_key_at(const sn_key_table *table, uint32_t number) {
    size_t start = number > 0 ? table->ends[number - 1] : 0;
    return (sn_text){table->bytes + start, table->ends[number] - start};
}

static uint64_t mix(uint64_t hash, uint32_t word) {
    hash = (hash ^ word) * 0x9e3779b97f4a7c15;
    return hash ^ hash >> 32;
}

static uint64_t hash_of(sn_text key) {
    uint64_t hash = key.length;
    size_t i = 0;
    for (uint32_t word; i + sizeof word <= key.length; i += sizeof word) {
        memcpy(&word, key.start + i, sizeof word);
        hash = mix(hash, word);
    }
    for (; i < key.length; i++)
        hash = mix(hash, (uint8_t)key.start[i]);
    return hash;
}

/* The slot that holds the key, or the empty one where it belongs. */
static uint32_t *slot_for(const sn_key_table *table, sn_text key) {
    for (uint64_t probe = hash_of(key);; probe++) {
        uint32_t *slot = &table->slots[probe & (table->slot_count - 1)];
        if (*slot == 0)
            return slot;
        sn_text held = sn_key_at(table, *slot - 1);
        if (held.length == key.length && memcmp(held.start, key.start, key.length) == 0)
            return slot;
    }
}

static void grow(sn_job *job, sn_key_table *table) {
    table->slot_count = table->slot_count ? 2 * table->slot_count : 16;
    table->ends = sn_resize(job, table->ends, table->slot_count / 2, sizeof *table->ends);
    /* Resized rather than replaced, so that the table keeps its age. */
    table->slots = sn_resize(job, table->slots, table->slot_count, sizeof *table->slots);
    memset(table->slots, 0, table->slot_count / 2 * sizeof *table->slots);
    for (uint32_t k = 0; k < table->count; k++)
        *slot_for(table, sn_key_at(table, k)) = k + 1;
}

uint32_t sn_key_add(sn_job *job, sn_key_table *table, sn_text key) {
    if (table->count == table->slot_count / 2)
        grow(job, table);
    uint32_t *slot = slot_for(table, key);
    if (*slot == 0) {
        size_t used = table->count > 0 ? table->ends[table->count - 1] : 0;
        if (used + key.length >= table->byte_room) {
            table->byte_room = 2 * (used + key.length) + 64;
            table->bytes = sn_resize(job, table->bytes, table->byte_room, 1);
        }
        memcpy(table->bytes + used, key.start, key.length);
        table->ends[table->count] = used + key.length;
        *slot = ++table->count;
    }
    return *slot - 1;
}

uint32_t sn_key_find(const sn_key_table *table, sn_text key) {
    return table->count > 0 ? *slot_for(table, key) - 1 : SN_NONE;
}

void sn_key_table_free(sn_job *job, sn_key_table *table) {
    sn_free(job, table->slots);
    sn_free(job, table->ends);
    sn_free(job, table->bytes);
    *table = (sn_key_table){0};
}
