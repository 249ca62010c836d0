#include "base/transform.h"

quat sn_quat_between(vec3 from, vec3 to) {
    from = vec3_unit(from);
    to = vec3_unit(to);
    vec3 halfway = vec3_add(from, to);
    if (vec3_dot(halfway, halfway) < 1e-10f)
        return vec3_dot(from, to) < 0 ? quat_about(vec3_perpendicular(from), SN_PI)
                                      : quat_identity();
    vec3 axis = vec3_cross(from, halfway);
    return quat_unit((quat){axis.x, axis.y, axis.z, vec3_dot(halfway, halfway) / 2});
}

quat sn_quat_slerp(quat a, quat b, float t) {
    float cosine = quat_dot(a, b);
    float from = 1 - t, to = t;
    if (fabsf(cosine) < 0.9999f) {
        float angle = acosf(fabsf(cosine));
        from = sinf(from * angle);
        to = sinf(to * angle);
    }
    to = cosine < 0 ? -to : to;
    return quat_unit((quat){a.x * from + b.x * to, a.y * from + b.y * to, a.z * from + b.z * to,
                            a.w * from + b.w * to});
}

float sn_quat_twist(quat q, vec3 unit_axis) {
    float along = vec3_dot(quat_vector(q), unit_axis);
    return 2 * atan2f(q.w < 0 ? -along : along, fabsf(q.w));
}

/* Shepperd's method: start from the largest component, so that nothing cancels. */
quat sn_quat_from_axes(vec3 x, vec3 y, vec3 z) {
    float trace = x.x + y.y + z.z;
    if (trace > 0)
        return quat_unit((quat){y.z - z.y, z.x - x.z, x.y - y.x, 1 + trace});
    if (x.x >= y.y && x.x >= z.z)
        return quat_unit((quat){1 + x.x - y.y - z.z, y.x + x.y, z.x + x.z, y.z - z.y});
    if (y.y >= z.z)
        return quat_unit((quat){y.x + x.y, 1 + y.y - x.x - z.z, z.y + y.z, z.x - x.z});
    return quat_unit((quat){z.x + x.z, z.y + y.z, 1 + z.z - x.x - y.y, x.y - y.x});
}

affine sn_affine_from_transform(sinew_transform transform) {
    quat q = transform.rotation;
    vec3 x = {1 - 2 * (q.y * q.y + q.z * q.z), 2 * (q.x * q.y + q.w * q.z),
              2 * (q.x * q.z - q.w * q.y)};
    vec3 y = {2 * (q.x * q.y - q.w * q.z), 1 - 2 * (q.x * q.x + q.z * q.z),
              2 * (q.y * q.z + q.w * q.x)};
    vec3 z = {2 * (q.x * q.z + q.w * q.y), 2 * (q.y * q.z - q.w * q.x),
              1 - 2 * (q.x * q.x + q.y * q.y)};
    return (affine){vec3_scale(x, transform.scale.x), vec3_scale(y, transform.scale.y),
                    vec3_scale(z, transform.scale.z), transform.translation};
}

sinew_transform sn_transform_from_affine(affine m) {
    vec3 scale = {vec3_length(m.x), vec3_length(m.y), vec3_length(m.z)};
    if (affine_determinant(m) < 0) {
        scale.x = -scale.x;
        m.x = vec3_negate(m.x);
    }
    /* Y goes first because it runs along a bone, the direction that must survive shear. */
    vec3 y = vec3_unit_or(m.y, vec3_unit_or(vec3_cross(m.z, m.x), vec3_axis(1)));
    vec3 z =
        vec3_unit_or(vec3_cross(m.x, y), vec3_unit_or(vec3_reject(m.z, y), vec3_perpendicular(y)));
    return (sinew_transform){m.origin, sn_quat_from_axes(vec3_cross(y, z), y, z), scale};
}

sinew_transform sn_rigid_between(affine parent, affine child) {
    quat back = quat_inverse(sn_quat_from_axes(parent.x, parent.y, parent.z));
    return (sinew_transform){
        quat_rotate(back, vec3_sub(child.origin, parent.origin)),
        quat_unit(quat_mul(back, sn_quat_from_axes(child.x, child.y, child.z))),
        {1, 1, 1}};
}

/* In double precision: inverse bind matrices of far or tiny characters lose too much otherwise. */
affine sn_affine_inverse(affine m) {
    const double a[3][3] = {{m.x.x, m.x.y, m.x.z}, {m.y.x, m.y.y, m.y.z}, {m.z.x, m.z.y, m.z.z}};
    double rows[3][3];
    for (int r = 0; r < 3; r++)
        for (int c = 0; c < 3; c++)
            rows[r][c] = a[(r + 1) % 3][(c + 1) % 3] * a[(r + 2) % 3][(c + 2) % 3] -
                         a[(r + 1) % 3][(c + 2) % 3] * a[(r + 2) % 3][(c + 1) % 3];
    double determinant = a[0][0] * rows[0][0] + a[0][1] * rows[0][1] + a[0][2] * rows[0][2];
    if (!(fabs(determinant) > 1e-100))
        return affine_identity();
    float out[3][4];
    for (int r = 0; r < 3; r++) {
        for (int c = 0; c < 3; c++)
            out[r][c] = (float)(rows[r][c] / determinant);
        out[r][3] =
            (float)(-(rows[r][0] * m.origin.x + rows[r][1] * m.origin.y + rows[r][2] * m.origin.z) /
                    determinant);
    }
    return (affine){{out[0][0], out[1][0], out[2][0]},
                    {out[0][1], out[1][1], out[2][1]},
                    {out[0][2], out[1][2], out[2][2]},
                    {out[0][3], out[1][3], out[2][3]}};
}

affine sn_affine_for_normals(affine m) {
    /* The inverse transpose, scaled so that a uniform scale leaves lengths alone. */
    float determinant = affine_determinant(m);
    float size = cbrtf(fabsf(determinant));
    float factor = size > 1e-12f ? size / determinant : 1;
    return (affine){vec3_scale(vec3_cross(m.y, m.z), factor),
                    vec3_scale(vec3_cross(m.z, m.x), factor),
                    vec3_scale(vec3_cross(m.x, m.y), factor),
                    {0, 0, 0}};
}
