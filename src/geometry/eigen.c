#include "geometry/eigen.h"

static void rotate_pair(double *p, double *q, double cosine, double sine) {
    double old = *p;
    *p = cosine * old - sine * *q;
    *q = sine * old + cosine * *q;
}

/* One of Jacobi's rotations: makes a[p][q] zero. */
static void annul(double a[3][3], double axes[3][3], int p, int q) {
    if (fabs(a[p][q]) <= DBL_EPSILON * (fabs(a[p][p]) + fabs(a[q][q])))
        return;
    double slope = (a[q][q] - a[p][p]) / (2 * a[p][q]);
    double tangent = copysign(1, slope) / (fabs(slope) + sqrt(slope * slope + 1));
    double cosine = 1 / sqrt(tangent * tangent + 1), sine = tangent * cosine;
    for (int k = 0; k < 3; k++)
        rotate_pair(&a[k][p], &a[k][q], cosine, sine);
    for (int k = 0; k < 3; k++) {
        rotate_pair(&a[p][k], &a[q][k], cosine, sine);
        rotate_pair(&axes[p][k], &axes[q][k], cosine, sine);
    }
}

sn_eigen sn_symmetric_eigen(sn_symmetric m) {
    enum { SWEEPS = 8 }; /* each doubles the correct digits */
    double a[3][3] = {{m.xx, m.xy, m.xz}, {m.xy, m.yy, m.yz}, {m.xz, m.yz, m.zz}};
    double axes[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    for (int turn = 0; turn < 3 * SWEEPS; turn++)
        annul(a, axes, turn % 3, (turn + 1) % 3);

    sn_eigen eigen = {0};
    for (int k = 0; k < 3; k++) {
        int rank = 0;
        for (int other = 0; other < 3; other++)
            rank += a[other][other] > a[k][k] || (a[other][other] == a[k][k] && other < k);
        eigen.values[rank] = a[k][k];
        eigen.axes[rank] = (vec3){(float)axes[k][0], (float)axes[k][1], (float)axes[k][2]};
    }
    eigen.axes[2] = vec3_cross(eigen.axes[0], eigen.axes[1]);
    return eigen;
}

sn_eigen sn_principal_axes(const vec3 *points, const float *weights, size_t count, vec3 *mean) {
    double total = 0, x = 0, y = 0, z = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = weights ? weights[i] : 1;
        total += weight;
        x += weight * points[i].x;
        y += weight * points[i].y;
        z += weight * points[i].z;
    }
    double share = total > 0 ? 1 / total : 0;
    *mean = (vec3){(float)(x * share), (float)(y * share), (float)(z * share)};
    sn_symmetric covariance = {0};
    for (size_t i = 0; i < count; i++)
        sn_symmetric_add(&covariance, vec3_sub(points[i], *mean),
                         (weights ? weights[i] : 1) * share);
    return sn_symmetric_eigen(covariance);
}
