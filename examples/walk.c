/* Writes the generated walk to a file. */
#include "walk.h"

#include <sinew/io.h>
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **words) {
    char *end = "";
    long cycles = count == 3 ? strtol(words[2], &end, 10) : 2;
    if (count < 2 || count > 3 || *words[1] == '-' || *end || cycles < 1 ||
        cycles > WALK_MOST_CYCLES) {
        fputs("usage: walk OUT [CYCLES]\n"
              "  OUT     a .bvh, or a .glb or .gltf\n"
              "  CYCLES  of two steps each, 1 to 10000; the default is 2\n",
              stderr);
        return 2;
    }
    sinew_error error = {SINEW_ERROR_MEMORY, "out of memory"};
    sinew_character *walk = walk_character((int)cycles);
    sinew_status status =
        walk ? sinew_character_write(NULL, walk, words[1], NULL, &error) : error.code;
    if (status != SINEW_OK)
        fprintf(stderr, "walk: %s\n", error.message);
    sinew_character_destroy(walk);
    return status == SINEW_OK ? 0 : 1;
}
