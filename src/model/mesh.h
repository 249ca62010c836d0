/* Meshes as files hold them: vertex sets, and the primitives that draw from them. */
#ifndef SN_MODEL_MESH_H
#define SN_MODEL_MESH_H

#include "base/job.h"
#include "base/vec3.h"

/* `influences` slots a vertex; unused slots hold joint 0 and weight 0. No slots: no weights. */
typedef struct sn_weights {
    int influences;
    uint16_t *joints;
    float *values;
} sn_weights;

typedef struct sn_tangent {
    vec3 direction;
    float handedness;
} sn_tangent;

/* Vertex data that no stage changes, under its glTF name and with glTF's conventions:
   TEXCOORD_n has v pointing down, COLOR_n is linear. */
typedef struct sn_attribute {
    const char *name;
    int width; /* floats a vertex */
    float *values;
} sn_attribute;

/* Displacements, one a vertex; any array may be NULL. */
typedef struct sn_morph_target {
    vec3 *positions, *normals, *tangents;
    int attribute_count;
    sn_attribute *attributes;
} sn_morph_target;

typedef struct sn_vertices {
    uint32_t count;
    vec3 *positions;
    vec3 *normals;        /* or NULL */
    sn_tangent *tangents; /* or NULL */
    int attribute_count;
    sn_attribute *attributes;
    sn_morph_target *targets; /* the mesh's `target_count` */
    sn_weights weights;       /* joints are numbered as in the node's skin */
} sn_vertices;

typedef enum sn_topology { SN_TRIANGLES, SN_LINES, SN_POINTS } sn_topology;

typedef struct sn_primitive {
    const char *group; /* the file's name for this part, or NULL */
    sn_topology topology;
    int vertex_set;
    size_t index_count;
    uint32_t *indices; /* always present; strips, fans and polygons become lists */
    int material;      /* or -1 */
    int origin;        /* its index in the mesh that it was read from, or -1 */
} sn_primitive;

typedef struct sn_mesh {
    const char *name;
    int vertex_set_count, primitive_count, target_count;
    sn_vertices *vertex_sets;
    sn_primitive *primitives;
    const char **target_names; /* or NULL */
    float *target_weights;     /* at rest; or NULL for zeros */
    int origin;                /* its index in the file that it was read from, or -1 */
} sn_mesh;

/* NULL if the vertices have none of that name. */
const sn_attribute *sn_vertices_attribute(const sn_vertices *vertices, const char *name);

bool sn_mesh_has_weights(const sn_mesh *mesh);

/* Unit normals, weighted by area, into `normals`. */
void sn_vertex_normals(const vec3 *positions, size_t vertex_count, const uint32_t *triangles,
                       size_t triangle_count, vec3 *normals);

#endif
