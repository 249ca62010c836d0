/* What the user's markers say about a reading. */
#include "skeleton/reading.h"

#include <string.h>

static float gap_to(const sn_limb *limb, vec3 point) {
    float place = sn_path_place(&limb->path, point);
    return sn_max(vec3_distance(sn_path_point(&limb->path, place), point) -
                      sn_path_measure(&limb->path, SN_GIRTH, place),
                  0);
}

static bool has_any(const char *role, const char *const *words) {
    while (*words && !strstr(role, *words))
        words++;
    return *words != NULL;
}

float sn_marker_cost(const sn_shape *shape, const sn_reading *reading) {
    const float tolerance = 0.02f;
    static const char *const FRONT[] = {"Front",  "Arm",  "Hand",   "Thumb", "Index",
                                        "Middle", "Ring", "Little", NULL};
    static const char *const REAR[] = {"Leg", "Foot", "Toes", NULL};
    float head = 0, pairs[2][2] = {{0}}; /* rear and front, with either limb as the left one */
    for (int m = 0; m < shape->marker_count; m++) {
        const char *role = shape->markers[m].joint;
        vec3 point = shape->markers[m].position;
        bool is_front = has_any(role, FRONT), is_right = strncmp(role, "right", 5) == 0;
        if (strcmp(role, "head") == 0 || strcmp(role, "neck") == 0)
            head += gap_to(reading->head, point);
        else if (is_front || has_any(role, REAR))
            for (int left = 0; left < 2; left++)
                pairs[is_front][left] +=
                    gap_to((is_front ? reading->front : reading->rear)[left ^ is_right], point);
    }
    return (head + sn_min(pairs[0][0], pairs[0][1]) + sn_min(pairs[1][0], pairs[1][1])) / tolerance;
}
