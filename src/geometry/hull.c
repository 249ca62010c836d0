#include "geometry/hull.h"

#include "geometry/primitives.h"
#include <libqhull_r/qhull_ra.h>

typedef struct qhull_run {
    qhT qh;
    FILE *messages; /* Qhull insists on a stream; this one ends in `text` */
    char text[256];
} qhull_run;

static void end_run(void *object) {
    qhull_run *run = object;
    int blocks_left, bytes_left;
    qh_freeqhull(&run->qh, !qh_ALL);
    qh_memfreeshort(&run->qh, &blocks_left, &bytes_left);
    fclose(run->messages);
}

/* NULL if the points have no hull. Joggling them (QJ) makes every facet a triangle, and lets flat
   and repeated points pass. The result lasts as long as the job's newest scratch memory. */
static qhT *run_qhull(sn_job *job, double *coordinates, uint32_t count) {
    if (count < 4)
        return NULL;
    qhull_run *run = SN_NEW(job, qhull_run, 1);
    run->messages = fmemopen(run->text, sizeof run->text, "w");
    if (!run->messages)
        sn_fail(job, SINEW_ERROR_MEMORY, "out of memory: cannot start Qhull");
    char command[] = "qhull QJ Pp";
    qh_zero(&run->qh, run->messages);
    int status =
        qh_new_qhull(&run->qh, 3, (int)count, coordinates, False, command, NULL, run->messages);
    sn_defer(job, end_run, run);
    if (status == qh_ERRmem)
        sn_fail(job, SINEW_ERROR_MEMORY, "out of memory in the convex hull of %u points", count);
    return status == qh_ERRnone ? &run->qh : NULL;
}

static void store(double *coordinates, vec3 vector, double scale) {
    for (int axis = 0; axis < 3; axis++)
        coordinates[axis] = vec3_at(vector, axis) * scale;
}

sn_hull sn_convex_hull(sn_job *job, const vec3 *points, uint32_t count) {
    sn_hull hull = {.points = points};
    sn_mark mark = sn_scratch_mark(job);
    double *coordinates = SN_NEW(job, double, 3 * (size_t)count);
    for (size_t i = 0; i < count; i++)
        store(&coordinates[3 * i], vec3_sub(points[i], points[0]), 1);
    qhT *qh = run_qhull(job, coordinates, count);
    if (qh) {
        hull.triangles = SN_NEW(job, uint32_t, 3 * (size_t)qh->num_facets);
        for (facetT *facet = qh->facet_list; facet->next; facet = facet->next) {
            uint32_t *corners = &hull.triangles[3 * (size_t)hull.triangle_count++];
            for (int k = 0; k < 3; k++) {
                const vertexT *vertex = SETelem_(facet->vertices, facet->toporient ? 2 - k : k);
                corners[k] = (uint32_t)qh_pointid(qh, vertex->point);
            }
        }
    }
    SN_RELEASE_KEEPING(job, mark, hull.triangles);
    return hull;
}

static float clearance(const sn_half_space *space, vec3 point) {
    return space->offset - vec3_dot(space->normal, point);
}

/* Steps across the most violated plane, again and again (Motzkin and Schoenberg, 1954). */
static bool find_interior(const sn_half_space *spaces, uint32_t count, float margin, vec3 *point) {
    enum { MOST_STEPS = 200 };
    const float overshoot = 1.5f;
    for (int step = 0; step < MOST_STEPS; step++) {
        uint32_t worst = 0;
        float least = INFINITY;
        for (uint32_t i = 0; i < count; i++)
            if (clearance(&spaces[i], *point) < least) {
                least = clearance(&spaces[i], *point);
                worst = i;
            }
        if (least >= margin)
            return true;
        *point = vec3_add_scaled(*point, spaces[worst].normal, overshoot * (least - 2 * margin));
    }
    return false;
}

/* Seen from a point inside, the planes are dual to points, and the facets of their hull to the
   corners of the intersection. */
sn_hull sn_intersect_half_spaces(sn_job *job, const sn_half_space *spaces, uint32_t count,
                                 vec3 guess, float margin) {
    if (!(margin > 0) || !find_interior(spaces, count, margin, &guess))
        return (sn_hull){0};
    sn_mark mark = sn_scratch_mark(job);
    double *duals = SN_NEW(job, double, 3 * (size_t)count);
    for (size_t i = 0; i < count; i++)
        store(&duals[3 * i], spaces[i].normal, 1.0 / clearance(&spaces[i], guess));
    const qhT *qh = run_qhull(job, duals, count);
    vec3 *corners = SN_NEW(job, vec3, qh ? qh->num_facets : 0);
    uint32_t corner_count = 0;
    for (const facetT *facet = qh ? qh->facet_list : NULL; facet && facet->next;
         facet = facet->next) {
        vec3 normal = {(float)facet->normal[0], (float)facet->normal[1], (float)facet->normal[2]};
        if (facet->offset < 0)
            corners[corner_count++] = vec3_add_scaled(guess, normal, (float)(-1 / facet->offset));
    }
    SN_RELEASE_KEEPING(job, mark, corners);
    return sn_convex_hull(job, corners, corner_count);
}

bool sn_hull_moments(const sn_hull *hull, vec3 *centroid, sn_eigen *eigen) {
    float total = 0;
    vec3 sum = {0, 0, 0};
    for (size_t t = 0; t < hull->triangle_count; t++) {
        float area = sn_face_area(hull->points, &hull->triangles[3 * t]);
        sum = vec3_add_scaled(sum, sn_face_centre(hull->points, &hull->triangles[3 * t]), area);
        total += area;
    }
    if (!(total > 1e-30f))
        return false;
    *centroid = vec3_scale(sum, 1 / total);

    sn_symmetric covariance = {0};
    for (size_t t = 0; t < hull->triangle_count; t++) {
        const uint32_t *corners = &hull->triangles[3 * t];
        double weight = sn_face_area(hull->points, corners) / (12.0 * total);
        sn_symmetric_add(&covariance, vec3_sub(sn_face_centre(hull->points, corners), *centroid),
                         9 * weight);
        for (int k = 0; k < 3; k++)
            sn_symmetric_add(&covariance, vec3_sub(hull->points[corners[k]], *centroid), weight);
    }
    *eigen = sn_symmetric_eigen(covariance);
    return true;
}
