/*
 * Rigid skinning with blending patches, after Vasilakis and Fudos, "Skeletal rigid skinning with
 * blending patches on the GPU", section 6.
 *
 * At rest the mesh is cut along the boundaries between its parts, and each cut point gets a copy in
 * either part. In a frame the two copies are either merged, or joined by an arc of new points, and
 * neighbouring arcs are zipped together. Nothing else changes the connectivity, so a closed,
 * oriented manifold stays one, whatever the pose does to the positions.
 *
 * The structs that the shaders read hold only 32-bit fields; gpu/patch_data.glsl mirrors them.
 */
#ifndef SN_DEFORM_PATCH_PATCHER_H
#define SN_DEFORM_PATCH_PATCHER_H

#include "geometry/graph.h"
#include "model/skeleton.h"
#include <sinew/patch.h>

/* A place on the surface, which the vertices on both sides of a UV seam or a hard edge share. The
   mesh's own come first. Then each cut has its copies, followed by the points of its arc. */
typedef struct sn_patch_site {
    vec3 rest;
    uint32_t part; /* a joint */
    vec3 normal;   /* the sum of its own triangles', at rest; zero if they cancel */
    uint32_t cut;  /* or SN_NONE */
} sn_patch_site;

/* Ties a site of any part to a boundary near it. */
typedef struct sn_patch_link {
    vec3 foot;      /* the boundary's point next to the site */
    float depth;    /* the distance from there */
    vec3 inward;    /* unit: along the surface, from the foot toward the site */
    float openness; /* 1, but falling to 0 where the front patch ends */
    uint32_t side;  /* twice the boundary, plus 1 on the child's side */
    uint32_t site;
} sn_patch_link;

/* Where a boundary crosses an edge, or a junction where three boundaries meet. */
typedef struct sn_patch_cut {
    uint32_t site;     /* its first: the copy in the parent; the next is the child's */
    uint32_t capacity; /* the most steps that its arc can have; 0: the copies always merge */
    uint32_t boundary; /* whose joint its arc turns about */
    vec3 across;       /* unit: along the surface, from the parent into the child */
} sn_patch_cut;

/* A boundary's piece in one triangle, directed as in the parent's half of that triangle. */
typedef struct sn_patch_segment {
    uint32_t cuts[2];     /* SN_NONE where the patch ends in a point */
    uint32_t sites[2];    /* the first of each cut's, or that point */
    uint32_t vertices[2]; /* likewise; a cut's vertices are in the order of its sites */
    uint32_t triangle;    /* the figure's */
} sn_patch_segment;

/* The line around a joint that parts all above it from all below. */
typedef struct sn_patch_boundary {
    uint32_t parts[2];     /* at the joint: the parent, which has the lower number, and the child */
    uint32_t joint;        /* the one of them about which they turn */
    bool is_hinge;         /* false: it cannot be patched, and is blended */
    vec3 pivot, axis;      /* the joint, and its bone's direction toward the child's side */
    vec3 centroid, normal; /* the joint boundary plane, facing the child */
    float radius;          /* the boundary's mean distance from the pivot */
    float length;
    float child_share; /* of what is spread over a band; the parent takes the rest */
    float spacing;     /* between the points of an arc */
} sn_patch_boundary;

typedef struct sn_patch_vertex {
    vec3 normal; /* at rest */
    uint32_t site;
} sn_patch_vertex;

/* What does not change with the pose. */
typedef struct sn_patch_mesh {
    uint32_t place_count; /* the sites that are the mesh's own */
    uint32_t site_count, link_count, cut_count, segment_count, boundary_count;
    uint32_t vertex_count, triangle_count;
    uint32_t triangle_capacity; /* with every arc at its longest */

    sn_patch_site *sites;
    sn_patch_link *links; /* by side, and then by depth, so that a frame needs only the first few */
    uint32_t *first_links; /* one a side, and one more */
    sn_groups fans; /* by site: for each of its triangles, the two other sites in their order */
    sn_patch_cut *cuts;
    uint32_t first_junction; /* the junctions are the last cuts */
    /* By triangle. After them come repeats, with sites alone, which complete the boundaries that
       run along another's patch. */
    sn_patch_segment *segments;
    uint32_t repeat_count;
    sn_patch_boundary *boundaries;
    sn_groups boundary_segments;
    affine *boxes; /* one a joint: takes its part's oriented box to the cube from -1 to 1 */

    sn_patch_vertex *vertices;
    sinew_patch_source *sources;
    uint32_t *triangles, *triangle_sites, *triangle_sources; /* the parts' own */
} sn_patch_mesh;

/* How one part of a boundary sees the other in a pose, in the space where it is itself at rest. */
typedef struct sn_patch_side {
    affine to_other;   /* from a point that has had its share of the twist to the other's copy */
    affine to_box;     /* to the cube of the other's oriented box */
    vec3 plane_normal; /* the other's joint boundary plane, facing into the other */
    float plane_offset;
    vec3 pivot;
    float radius;
    vec3 twist_axis;
    float twist;              /* radians at the boundary: its share of the whole */
    float share;              /* of the twist and of any slide */
    float reach, swell_reach; /* how deep anything moves in this pose; 0 if the joint is at rest */
    uint32_t part;
    uint32_t is_hinge;
} sn_patch_side;

/* A boundary in a pose, in the space where its parent is at rest. */
typedef struct sn_patch_hinge {
    sn_patch_side sides[2];
    quat parent_twist, swing;
    float spacing;
} sn_patch_hinge;

typedef struct sn_patch_placement {
    affine matrix; /* from rest to pose */
    quat rotation;
    vec3 cofactors[3]; /* carry normals, and keep their length in step with the area */
} sn_patch_placement;

static inline vec3 sn_patch_place_normal(const sn_patch_placement *part, vec3 normal) {
    const vec3 *columns = part->cofactors;
    return affine_vector((affine){columns[0], columns[1], columns[2], {0, 0, 0}}, normal);
}

/* All that a frame needs to know of its pose. */
typedef struct sn_patch_pose {
    sn_patch_placement *parts; /* one a joint */
    sn_patch_hinge *hinges;    /* one a boundary */
    affine *world;             /* room for one a joint */
} sn_patch_pose;

/* Sums over a site's own triangles, before the swell, which is too gentle to matter to them. */
typedef struct sn_patch_bend {
    vec3 normal;
    vec3 sweep; /* six times the mean normal on the way from the rigid place; for moved sites */
} sn_patch_bend;

/* What the stages of a frame hand on. */
typedef struct sn_patch_work {
    /* One a site. */
    vec3 *rigid, *positions;
    sn_patch_bend *bends;
    quat *turns; /* from its normals at rest to those in the pose */
    uint8_t *sets;
    bool *moved;   /* off its rigid place */
    bool *is_bent; /* it or a neighbour has moved */

    vec3 *moves;     /* one a link within reach: how far it takes its site */
    vec3 *swells;    /* likewise: the site's move as the limb doubles its girth */
    float *amounts;  /* one a boundary: the share of its girth by which it swells */
    uint32_t *steps; /* one a cut: of its arc; 0: merged */
} sn_patch_work;

typedef struct sn_patch_output {
    vec3 *positions, *normals;
    quat *rotations;
    uint8_t *sets;
    uint32_t *stand_ins; /* one a vertex: itself, or the copy that it was merged into */
    uint32_t *triangles, *triangle_sources;
    uint32_t triangle_count;
} sn_patch_output;

struct sinew_patcher {
    sinew_patch_options options;
    sinew_skeleton skeleton;
    affine *inverse_rest; /* one a joint */
    sn_patch_mesh mesh;

    sn_patch_pose pose;
    sn_patch_work work;
    sn_patch_output output;
};

/* In radii of a boundary: how far into its parts anything moves. */
#define SN_PATCH_REACH 3.0f

/* In radii: over how deep a band a slide of so many radii is spread. */
static inline float sn_patch_slide_band(float slide) { return 2 * sqrtf(slide); }

/* In radii: over how deep a band a twist of so many radians is spread. */
static inline float sn_patch_twist_band(float twist) { return 1.1f * sqrtf(fabsf(twist)); }

static inline uint32_t sn_patch_cut_site_count(const sn_patch_cut *cut) {
    return cut->capacity > 1 ? cut->capacity + 1 : 2;
}

static inline bool sn_patch_is_arc_site(const sn_patch_mesh *mesh, uint32_t site) {
    uint32_t cut = mesh->sites[site].cut;
    return cut != SN_NONE && site >= mesh->cuts[cut].site + 2;
}

/* Which of a cut's sites, or vertices, is the k-th point of its arc of `steps` steps. */
static inline uint32_t sn_patch_arc_point(uint32_t k, uint32_t steps) {
    return k == 0 ? 0 : k == steps ? 1 : k + 1;
}

static inline const sn_patch_side *sn_patch_side_of(const sinew_patcher *patcher, uint32_t side) {
    return &patcher->pose.hinges[side / 2].sides[side % 2];
}

/* The end of the side's links that are less than `depth` deep. */
uint32_t sn_patch_links_within(const sn_patch_mesh *mesh, uint32_t side, float depth);

/* From 1 at 0 to 0 at 1: half of a smooth step, whose other half lies across the boundary. */
static inline float sn_patch_fade(float x) { return x < 1 ? sn_square(1 - x) * (1 + x / 2) : 0; }

/* Fills `posed`, whose arrays the caller provides. */
void sn_patch_read_pose(const sinew_patcher *patcher, const sinew_transform *pose,
                        const float *twists, const sn_patch_pose *posed);

/* The stages of a frame. In each, an item needs only earlier stages, so each has a shader. */
void sn_patch_classify(sinew_patcher *patcher);
void sn_patch_add_vertices(sinew_patcher *patcher);
void sn_patch_measure_bends(sinew_patcher *patcher);
void sn_patch_keep_volume(sinew_patcher *patcher);
void sn_patch_adjust_normals(sinew_patcher *patcher);
void sn_patch_triangulate(sinew_patcher *patcher);

/* Gives the arrays of both their room in a block that is being packed. */
void sn_patch_pack_frame_room(sn_packer *packer, const sinew_patcher *patcher, sn_patch_pose *pose,
                              sn_patch_output *output);

/* Fills a caller's frame. */
void sn_patch_describe(const sn_patch_mesh *mesh, const sn_patch_output *output,
                       sinew_patch_frame *frame);

/* From the joint to the cut in the plane of its boundary, before the swing and after it. */
void sn_patch_cut_levers(const sinew_patcher *patcher, const sn_patch_cut *cut, vec3 levers[2]);

/* Puts the arcs between their copies again, once those have moved. */
void sn_patch_place_arcs(sinew_patcher *patcher);

/* Zips two arcs together, one triangle a step. */
typedef struct sn_patch_zipper {
    uint32_t steps[2], done[2];
} sn_patch_zipper;

sn_patch_zipper sn_patch_zipper_for(const sn_patch_segment *segment, const uint32_t *steps);

/* The next triangle, from the first site or vertex of each cut; false after the last. */
bool sn_patch_zip(sn_patch_zipper *zipper, const uint32_t firsts[2], uint32_t corners[3]);

/* Where a variant's rear arc passes, and where its end tangents meet, on the line from the
   In-Between point, at 0, to the point where the two surfaces intersect, at 1. */
typedef struct sn_patch_arc_shape {
    float shoulder, apex;
} sn_patch_arc_shape;

sn_patch_arc_shape sn_patch_arc_shape_of(sinew_patch_arc arc);

/* A point on half of a rational quadratic Bezier arc, at `share` of its length from `shoulder`, the
   whole arc's middle, to `end`. `weight` is that of the whole arc's control point `apex`. */
vec3 sn_patch_half_arc(vec3 shoulder, vec3 apex, vec3 end, float weight, float share);

#endif
