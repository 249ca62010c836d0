#include "model/mesh.h"

#include <string.h>

const sn_attribute *sn_vertices_attribute(const sn_vertices *vertices, const char *name) {
    for (int a = 0; a < vertices->attribute_count; a++)
        if (strcmp(vertices->attributes[a].name, name) == 0)
            return &vertices->attributes[a];
    return NULL;
}

bool sn_mesh_has_weights(const sn_mesh *mesh) {
    for (int s = 0; s < mesh->vertex_set_count; s++)
        if (mesh->vertex_sets[s].weights.influences > 0)
            return true;
    return false;
}

void sn_vertex_normals(const vec3 *positions, size_t vertex_count, const uint32_t *triangles,
                       size_t triangle_count, vec3 *normals) {
    memset(normals, 0, vertex_count * sizeof *normals);
    for (size_t t = 0; t < triangle_count; t++) {
        const uint32_t *corners = &triangles[3 * t];
        vec3 normal =
            sn_triangle_normal(positions[corners[0]], positions[corners[1]], positions[corners[2]]);
        for (int c = 0; c < 3; c++)
            normals[corners[c]] = vec3_add(normals[corners[c]], normal);
    }
    for (size_t v = 0; v < vertex_count; v++)
        normals[v] = vec3_unit_or(normals[v], vec3_axis(1));
}
