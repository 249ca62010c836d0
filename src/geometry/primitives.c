#include "geometry/primitives.h"

vec3 sn_nearest_on_triangle(vec3 point, vec3 a, vec3 b, vec3 c, float shares[3]) {
    vec3 ab = vec3_sub(b, a), ac = vec3_sub(c, a), offset = vec3_sub(point, a);
    vec3 normal = vec3_cross(ab, ac);
    float whole = vec3_dot(normal, normal);
    float of_b = vec3_dot(vec3_cross(offset, ac), normal);
    float of_c = vec3_dot(vec3_cross(ab, offset), normal);
    if (of_b >= 0 && of_c >= 0 && of_b + of_c < whole) {
        shares[1] = of_b / whole;
        shares[2] = of_c / whole;
        shares[0] = sn_max(1 - shares[1] - shares[2], 0);
        return vec3_add_scaled(vec3_add_scaled(a, ab, shares[1]), ac, shares[2]);
    }

    const vec3 corners[4] = {a, b, c, a};
    vec3 nearest = a;
    float least = 0;
    for (int k = 0; k < 3; k++) {
        float along = sn_clamp(sn_projection(point, corners[k], corners[k + 1]), 0, 1);
        vec3 on_side = vec3_lerp(corners[k], corners[k + 1], along);
        float squared = vec3_distance_squared(point, on_side);
        if (k == 0 || squared < least) {
            least = squared;
            nearest = on_side;
            shares[k] = 1 - along;
            shares[(k + 1) % 3] = along;
            shares[(k + 2) % 3] = 0;
        }
    }
    return nearest;
}
