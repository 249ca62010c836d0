#include "geometry/heap.h"

sn_heap sn_heap_create(sn_job *job, uint32_t capacity) {
    return (sn_heap){0, SN_NEW(job, sn_heap_entry, capacity), SN_NEW(job, uint32_t, capacity)};
}

/* Without branches, which here would be a coin's toss. */
static bool precedes(sn_heap_entry a, sn_heap_entry b) {
    return (a.key < b.key) | ((a.key <= b.key) & (a.item < b.item));
}

static void put(sn_heap *heap, uint32_t place, sn_heap_entry entry) {
    heap->entries[place] = entry;
    heap->places[entry.item] = place + 1;
}

/* Moves the hole at `place` up to where `entry` belongs. */
static void rise(sn_heap *heap, uint32_t place, sn_heap_entry entry) {
    for (; place > 0 && precedes(entry, heap->entries[(place - 1) / 2]); place = (place - 1) / 2)
        put(heap, place, heap->entries[(place - 1) / 2]);
    put(heap, place, entry);
}

/* Moves the hole all the way down, and returns where it is. Most entries belong near the bottom, so
   rising from there is quicker than comparing on the way. */
static uint32_t sink(sn_heap *heap, uint32_t place) {
    const sn_heap_entry *entries = heap->entries;
    const uint32_t count = heap->count;
    for (uint32_t child = 2 * place + 1; child < count; child = 2 * place + 1) {
        child += child + 1 < count && precedes(entries[child + 1], entries[child]);
        put(heap, place, entries[child]);
        place = child;
    }
    return place;
}

void sn_heap_set(sn_heap *heap, uint32_t item, float key) {
    uint32_t place = heap->places[item] - 1;
    if (place == SN_NONE)
        place = heap->count++;
    else if (key > heap->entries[place].key)
        place = sink(heap, place);
    rise(heap, place, (sn_heap_entry){key, item});
}

void sn_heap_remove(sn_heap *heap, uint32_t item) {
    uint32_t place = heap->places[item] - 1;
    heap->places[item] = 0;
    if (place != SN_NONE && place < --heap->count)
        rise(heap, sink(heap, place), heap->entries[heap->count]);
}

sn_heap_entry sn_heap_pop(sn_heap *heap) {
    sn_heap_entry least = heap->entries[0];
    sn_heap_remove(heap, least.item);
    return least;
}
