#include "skeleton/path.h"

sn_path sn_path_between(sn_job *job, const sn_medial *medial, int from, int to) {
    int rising = 0, falling = 0;
    for (int a = from, b = to; a != b;)
        if (a > b) {
            a = medial->nodes[a].parent;
            rising++;
        } else {
            b = medial->nodes[b].parent;
            falling++;
        }
    int count = rising + falling + 1;
    sn_path path = {medial, count, SN_NEW(job, int, count), SN_NEW(job, float, count), 0};
    for (int i = 0, n = from; i <= rising; i++, n = medial->nodes[n].parent)
        path.nodes[i] = n;
    for (int i = count - 1, n = to; i > rising; i--, n = medial->nodes[n].parent)
        path.nodes[i] = n;
    for (int i = 1; i < count; i++)
        path.places[i] = path.length +=
            vec3_distance(sn_path_node(&path, i - 1)->position, sn_path_node(&path, i)->position);
    return path;
}

int sn_path_index(const sn_path *path, float place) {
    int low = 0, high = path->count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (path->places[middle] <= place)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

/* The nodes around a place, and how far it lies toward the second. */
static float locate(const sn_path *path, float place, const sn_medial_node *around[2]) {
    int before = sn_path_index(path, place), after = sn_min_int(before + 1, path->count - 1);
    around[0] = sn_path_node(path, before);
    around[1] = sn_path_node(path, after);
    float span = path->places[after] - path->places[before];
    return span > 0 ? sn_clamp((place - path->places[before]) / span, 0, 1) : 0;
}

vec3 sn_path_point(const sn_path *path, float place) {
    const sn_medial_node *around[2];
    float t = locate(path, place, around);
    return vec3_lerp(around[0]->position, around[1]->position, t);
}

vec3 sn_path_direction(const sn_path *path, float place, float span) {
    place = sn_clamp(place, 0, path->length);
    return vec3_direction(sn_path_point(path, place - span), sn_path_point(path, place + span));
}

float sn_path_place(const sn_path *path, vec3 point) {
    float best = 0, least = FLT_MAX;
    for (int i = 1; i < path->count; i++) {
        vec3 from = sn_path_node(path, i - 1)->position, to = sn_path_node(path, i)->position;
        float t = sn_clamp(sn_projection(point, from, to), 0, 1);
        float distance = vec3_distance_squared(vec3_lerp(from, to, t), point);
        if (distance < least) {
            least = distance;
            best = sn_lerp(path->places[i - 1], path->places[i], t);
        }
    }
    return best;
}

static float measure_of(const sn_medial_node *node, sn_measure measure) {
    return measure == SN_RADIUS ? node->radius : measure == SN_GIRTH ? node->girth : node->width;
}

float sn_path_measure(const sn_path *path, sn_measure measure, float place) {
    const sn_medial_node *around[2];
    float t = locate(path, place, around);
    return sn_lerp(measure_of(around[0], measure), measure_of(around[1], measure), t);
}

float sn_path_typical(const sn_path *path, sn_measure measure, float from, float to) {
    enum { SAMPLES = 15 };
    float sorted[SAMPLES];
    for (int count = 0; count < SAMPLES; count++) {
        float value =
            sn_path_measure(path, measure, sn_lerp(from, to, ((float)count + 0.5f) / SAMPLES));
        int at = count;
        for (; at > 0 && sorted[at - 1] > value; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = value;
    }
    return sorted[SAMPLES / 2];
}

float sn_path_peak(const sn_path *path, sn_measure measure, float from, float to) {
    float peak = sn_clamp(from, 0, path->length), largest = sn_path_measure(path, measure, peak);
    for (int i = sn_path_index(path, from) + 1; i < path->count && path->places[i] <= to; i++)
        if (measure_of(sn_path_node(path, i), measure) > largest) {
            largest = measure_of(sn_path_node(path, i), measure);
            peak = path->places[i];
        }
    return peak;
}

float sn_path_straying(const sn_path *path, float from, float to) {
    vec3 start = sn_path_point(path, from), end = sn_path_point(path, to);
    float sum = 0;
    for (int i = sn_path_index(path, from) + 1; i < path->count && path->places[i] < to; i++) {
        vec3 point = sn_path_node(path, i)->position;
        sum += vec3_distance_squared(point, sn_nearest_on_segment(point, start, end)) *
               (path->places[i] - path->places[i - 1]);
    }
    return sum;
}

bool sn_path_is_apart(const sn_path *path, float place, const sn_path *other, float gap) {
    const sn_voxels *grid = &path->medial->solid->grid;
    vec3 point = sn_path_point(path, place),
         beside = sn_path_point(other, sn_path_place(other, point));
    float distance = vec3_distance(point, beside);
    int steps = (int)(distance / grid->step) + 1;
    for (int i = 0; i <= steps && distance > gap; i++)
        if (grid->cells[sn_voxels_cell_at(
                grid, vec3_lerp(point, beside, 0.25f + 0.5f * (float)i / (float)steps))] !=
            SN_VOXEL_INSIDE)
            return true;
    return false;
}

float sn_path_volume_from(const sn_path *path, float place) {
    int at = sn_min_int(sn_path_index(path, place), path->count - 2);
    return at < 0 ? 0 : sn_medial_volume_beyond(path->medial, path->nodes[at], path->nodes[at + 1]);
}
