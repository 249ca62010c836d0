#include "support/check.h"

#include <stdatomic.h>
#include <stdlib.h>

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line) {
    if (!(value >= low && value <= high)) {
        print_error("%s is %.9g, outside %.9g to %.9g\n", what, value, low, high);
        _fail(file, line);
    }
}

void check_ok(sinew_status status, const sinew_error *error, const char *file, int line) {
    if (status != SINEW_OK) {
        print_error("status %d: %s\n", status, error->message);
        _fail(file, line);
    }
}

typedef struct faulty_host {
    long failing_allocation, cancelling_report; /* counted from 1; 0: none */
    atomic_long allocations, held;
    long reports;
} faulty_host;

static void *allocate(void *user, size_t size) {
    faulty_host *host = user;
    if (++host->allocations == host->failing_allocation)
        return NULL;
    host->held++;
    return malloc(size);
}

static void release(void *user, void *block) {
    ((faulty_host *)user)->held--;
    free(block);
}

static bool progress(void *user, const char *stage, float fraction) {
    faulty_host *host = user;
    assert_true(stage[0] != '\0');
    assert_between(fraction, 0, 1);
    return ++host->reports != host->cancelling_report;
}

static void expect(test_call_fn *call, void *arguments, faulty_host *host, sinew_status wanted) {
    sinew_context context = {.struct_size = sizeof context,
                             .user = host,
                             .allocate = allocate,
                             .release = release,
                             .progress = progress,
                             .thread_count = 1};
    sinew_error error = {0};
    sinew_status status = call(&context, arguments, &error);
    if (wanted == SINEW_OK)
        assert_ok(status, &error);
    assert_int_equal(status, wanted);
    assert_true(wanted == SINEW_OK || (error.code == wanted && error.message[0] != '\0'));
    assert_int_equal(host->held, 0);
}

void check_every_failure(test_call_fn *call, void *arguments, int most_tries) {
    faulty_host sound = {0};
    expect(call, arguments, &sound, SINEW_OK);
    assert_true(sound.allocations > 0);
    long tries = sound.allocations < most_tries ? sound.allocations : most_tries;
    for (long i = 1; i <= tries; i++)
        expect(call, arguments, &(faulty_host){.failing_allocation = i * sound.allocations / tries},
               SINEW_ERROR_MEMORY);
    for (long i = 1; i <= sound.reports; i++)
        expect(call, arguments, &(faulty_host){.cancelling_report = i}, SINEW_ERROR_CANCELLED);
}
