#include "geometry/heap.h"

sn_heap sn_heap_create(sn_job *job, uint32_t capacity) {
    return (sn_heap){0, SN_NEW(job, sn_heap_entry, capacity), SN_NEW(job, uint32_t, capacity)};
}

static bool precedes(sn_heap_entry a, sn_heap_entry b) {
    return a.key < b.key || (a.key == b.key && a.item < b.item);
}

static void put(sn_heap *heap, uint32_t place, sn_heap_entry entry) {
    heap->entries[place] = entry;
    heap->places[entry.item] = place + 1;
}

/* Moves the hole at `place` up or down to where `entry` belongs. */
static void settle(sn_heap *heap, uint32_t place, sn_heap_entry entry) {
    const sn_heap_entry *entries = heap->entries;
    for (; place > 0 && precedes(entry, entries[(place - 1) / 2]); place = (place - 1) / 2)
        put(heap, place, entries[(place - 1) / 2]);
    for (uint32_t child = 2 * place + 1; child < heap->count; child = 2 * place + 1) {
        child += child + 1 < heap->count && precedes(entries[child + 1], entries[child]);
        if (!precedes(entries[child], entry))
            break;
        put(heap, place, entries[child]);
        place = child;
    }
    put(heap, place, entry);
}

void sn_heap_set(sn_heap *heap, uint32_t item, float key) {
    uint32_t place = heap->places[item] ? heap->places[item] - 1 : heap->count++;
    settle(heap, place, (sn_heap_entry){key, item});
}

void sn_heap_remove(sn_heap *heap, uint32_t item) {
    if (!heap->places[item])
        return;
    uint32_t place = heap->places[item] - 1;
    heap->places[item] = 0;
    if (place < --heap->count)
        settle(heap, place, heap->entries[heap->count]);
}

sn_heap_entry sn_heap_pop(sn_heap *heap) {
    sn_heap_entry least = heap->entries[0];
    sn_heap_remove(heap, least.item);
    return least;
}
