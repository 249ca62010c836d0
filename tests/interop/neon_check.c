/* Prints how far the NEON kernel strays from the plain one. test_neon.py builds it for Arm. */
#include "scenes/skinning.h"

#include <stdio.h>

static void check(sn_job *job, void *unused) {
    (void)unused;
    printf("%g\n", kernel_error(job, SINEW_KERNEL_NEON));
}

int main(void) {
    sinew_error error;
    if (sn_run(NULL, &error, check, NULL) == SINEW_OK)
        return 0;
    fprintf(stderr, "%s\n", error.message);
    return 1;
}
