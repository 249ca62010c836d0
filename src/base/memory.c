/* Scratch memory and results. Each block is an allocation of its own, so sanitizers see overruns.
 */
#define _DEFAULT_SOURCE /* NOLINT: for madvise */
#include "base/job_internal.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

struct sn_block {
    alignas(max_align_t) sn_block *older;
    sn_block *newer;
    sn_mark age;
    size_t size;             /* bytes, with this header */
    void (*cleanup)(void *); /* set by sn_defer */
    void *object;
};

typedef struct result_header {
    alignas(max_align_t) void (*release)(void *user, void *block);
    void *user;
} result_header;

/* Fresh memory costs a fault for every 4 KB, which can take longer than the work done in it. */
static void *zeroed_in_large_pages(size_t size) {
    char *memory = calloc(1, size);
#ifdef MADV_HUGEPAGE
    enum { LARGE_PAGE = 1 << 21 };
    size_t skipped = -(uintptr_t)memory % LARGE_PAGE;
    if (memory && size >= skipped + LARGE_PAGE)
        madvise(memory + skipped, (size - skipped) / LARGE_PAGE * LARGE_PAGE, MADV_HUGEPAGE);
#endif
    return memory;
}

/* Zeroed memory from the host, or NULL. */
static void *take(sn_job *job, size_t size) {
    const sinew_context *host = &job->context;
    size_t held = atomic_fetch_add(job->bytes_held, size) + size;
    void *memory = NULL;
    if (host->memory_limit == 0 || held <= host->memory_limit)
        memory = host->allocate ? host->allocate(host->user, size) : zeroed_in_large_pages(size);
    if (!memory)
        atomic_fetch_sub(job->bytes_held, size);
    else if (host->allocate)
        memset(memory, 0, size);
    return memory;
}

static void give_back(sn_job *job, sn_block *block) {
    atomic_fetch_sub(job->bytes_held, block->size);
    if (job->context.release)
        job->context.release(job->context.user, block);
    else
        free(block);
}

static _Noreturn void fail_for_memory(sn_job *job, size_t count, size_t size) {
    sn_fail(job, SINEW_ERROR_MEMORY, "out of memory: cannot get %zu items of %zu bytes", count,
            size);
}

/* Not yet linked; NULL if there is no memory. */
static sn_block *new_block(sn_job *job, size_t count, size_t size) {
    if (size != 0 && count > (size_t)PTRDIFF_MAX / 2 / size)
        return NULL;
    size_t bytes = sizeof(sn_block) + count * size;
    sn_block *block = take(job, bytes);
    if (block)
        block->size = bytes;
    return block;
}

static void link_between(sn_job *job, sn_block *block, sn_block *older, sn_block *newer) {
    block->older = older;
    block->newer = newer;
    if (older)
        older->newer = block;
    *(newer ? &newer->older : &job->newest) = block;
}

static void link_as_newest(sn_job *job, sn_block *block) {
    block->age = job->next_age++;
    link_between(job, block, job->newest, NULL);
}

static void destroy(sn_job *job, sn_block *block) {
    if (block->older)
        block->older->newer = block->newer;
    *(block->newer ? &block->newer->older : &job->newest) = block->older;
    if (block->cleanup)
        block->cleanup(block->object);
    give_back(job, block);
}

void *sn_alloc(sn_job *job, size_t count, size_t size) {
    sn_block *block = new_block(job, count, size);
    if (!block)
        fail_for_memory(job, count, size);
    link_as_newest(job, block);
    return block + 1;
}

void *sn_clone(sn_job *job, const void *items, size_t count, size_t size) {
    void *copy = sn_alloc(job, count, size);
    if (count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

void *sn_resize(sn_job *job, void *block, size_t count, size_t size) {
    if (!block)
        return sn_alloc(job, count, size);
    sn_block *old = (sn_block *)block - 1;
    sn_block *resized = new_block(job, count, size);
    if (!resized)
        fail_for_memory(job, count, size);
    memcpy(resized + 1, block,
           (old->size < resized->size ? old->size : resized->size) - sizeof *old);
    resized->age = old->age;
    link_between(job, resized, old->older, old->newer);
    give_back(job, old);
    return resized + 1;
}

void sn_free(sn_job *job, const void *block) {
    if (block)
        destroy(job, (sn_block *)block - 1);
}

char *sn_format(sn_job *job, const char *format, ...) {
    va_list values;
    va_start(values, format);
    int length = vsnprintf(NULL, 0, format, values);
    va_end(values);
    if (length < 0)
        sn_fail(job, SINEW_ERROR_LIMIT, "a text is too long");
    char *text = sn_alloc(job, (size_t)length + 1, 1);
    va_start(values, format);
    vsnprintf(text, (size_t)length + 1, format, values);
    va_end(values);
    return text;
}

void sn_defer(sn_job *job, void (*cleanup)(void *), void *object) {
    sn_block *block = new_block(job, 0, 0);
    if (!block) {
        cleanup(object);
        fail_for_memory(job, 1, sizeof(sn_block));
    }
    block->cleanup = cleanup;
    block->object = object;
    link_as_newest(job, block);
}

sn_mark sn_scratch_mark(const sn_job *job) { return job->next_age; }

void sn_release(sn_job *job, sn_mark mark) { sn_release_keeping(job, mark, NULL, 0); }

void sn_release_keeping(sn_job *job, sn_mark mark, const void *const *blocks, size_t count) {
    sn_block *block = job->newest;
    while (block && block->age >= mark) {
        sn_block *older = block->older;
        bool kept = false;
        for (size_t i = 0; i < count && !kept; i++)
            kept = blocks[i] == block + 1;
        if (!kept)
            destroy(job, block);
        block = older;
    }
}

void *sn_result_alloc(sn_job *job, size_t size) {
    result_header *header = size <= PTRDIFF_MAX / 2 ? take(job, sizeof *header + size) : NULL;
    if (!header)
        fail_for_memory(job, size, 1);
    *header = (result_header){job->context.release, job->context.user};
    return header + 1;
}

void sn_result_free(void *block) {
    if (!block)
        return;
    result_header *header = (result_header *)block - 1;
    if (header->release)
        header->release(header->user, header);
    else
        free(header);
}
