/* cmocka, with the assertions and fixtures that the unit tests share. */
#ifndef SUPPORT_CHECK_H
#define SUPPORT_CHECK_H

#include "base/job.h"
#include "base/transform.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, wanted, tolerance) \
    assert_between(value, (wanted) - (tolerance), (wanted) + (tolerance))
#define assert_at_most(value, most) assert_between(value, -INFINITY, most)
#define assert_at_least(value, least) assert_between(value, least, INFINITY)
#define assert_vec3_near(a, b, tolerance) assert_at_most(vec3_distance(a, b), tolerance)

/* Shows the library's message if `status` is not SINEW_OK. */
void check_ok(sinew_status status, const sinew_error *error, const char *file, int line);
#define assert_ok(status, error) check_ok(status, error, __FILE__, __LINE__)

/* Defines a cmocka test whose body has a `job`, and fails if the job does. */
#define JOB_TEST(name) \
    static void name##_body(sn_job *job, void *unused); \
    static void name(void **state) { \
        sinew_error error; \
        assert_ok(sn_run(NULL, &error, name##_body, state), &error); \
    } \
    static void name##_body(sn_job *job, __attribute__((unused)) void *unused)

/* Defines a cmocka test that needs no job. */
#define TEST(name) static void name(__attribute__((unused)) void **state)

/* A public call that frees whatever it gets, and returns its status. */
typedef sinew_status test_call_fn(const sinew_context *context, void *arguments,
                                  sinew_error *error);

/* Fails each of the call's allocations in turn (a spread of `most_tries` of them if there are
   more), and cancels at each progress report. Each time it demands a clean error and no leak. */
void check_every_failure(test_call_fn *call, void *arguments, int most_tries);

#endif
