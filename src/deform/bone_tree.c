/* The tree that the skin shows, which is not always the skeleton's. */
#include "deform/bones.h"

#include <string.h>

static const float FIRM_BLEND = 0.1f;  /* a product of two weights */
static const float RIDER_REACH = 0.1f; /* from the bone, in its lengths */

/* The bones that hang together through vertices shared with their parents. */
typedef struct cluster {
    bool touches_parent;
    int top, size; /* the size is valid at the top */
    int partner;   /* the bone in a larger cluster that this one blends with most */
    float blend;
} cluster;

static cluster *find_clusters(sn_job *job, const sn_bound_mesh *mesh) {
    cluster *clusters = SN_NEW(job, cluster, mesh->bone_count);
    for (size_t v = 0; v < mesh->figure.vertex_count; v++) {
        const sn_influence *own = sn_influences_of(mesh, v);
        int count = sn_influence_count(mesh, v);
        for (int i = 0; i < count; i++)
            for (int k = 0; k < count; k++)
                clusters[own[i].bone].touches_parent |=
                    mesh->bones[own[i].bone].parent == own[k].bone;
    }
    for (int b = 0; b < mesh->bone_count; b++) {
        int top = b;
        while (clusters[top].touches_parent)
            top = mesh->bones[top].parent;
        clusters[b].top = top;
        clusters[top].size++;
    }
    return clusters;
}

static void consider_partner(cluster *clusters, int bone, int partner, float blend) {
    cluster *own = &clusters[bone];
    int top = clusters[partner].top, size = clusters[top].size;
    bool is_larger = size > own->size || (size == own->size && top < bone);
    if (own->top == bone && is_larger && blend > own->blend) {
        own->blend = blend;
        own->partner = partner;
    }
}

static bool is_below(const sn_bone *bones, int bone, int ancestor) {
    while (bone >= 0 && bone != ancestor)
        bone = bones[bone].parent;
    return bone == ancestor;
}

/* Game rigs hang feet under the root for IK. Such a bone goes under the one that it blends with. */
static void adopt_strays(sn_job *job, sn_bound_mesh *mesh) {
    cluster *clusters = find_clusters(job, mesh);
    for (size_t v = 0; mesh->slots > 1 && v < mesh->figure.vertex_count; v++) {
        const sn_influence *own = sn_influences_of(mesh, v);
        consider_partner(clusters, own[0].bone, own[1].bone, own[0].weight * own[1].weight);
        consider_partner(clusters, own[1].bone, own[0].bone, own[0].weight * own[1].weight);
    }
    sn_bone *bones = mesh->bones;
    for (int b = 0; b < mesh->bone_count; b++) {
        int partner = clusters[b].partner;
        bool is_sibling = bones[b].parent >= 0 && bones[partner].parent == bones[b].parent;
        if (clusters[b].blend > FIRM_BLEND && !is_sibling && !is_below(bones, partner, b))
            bones[b].parent = partner;
    }
}

static void sort_parents_first(sn_job *job, sn_bound_mesh *mesh) {
    const sn_bone *unsorted = SN_CLONE(job, sn_bone, mesh->bones, mesh->bone_count);
    int *numbers = SN_NEW(job, int, mesh->bone_count),
        *waiting = SN_NEW(job, int, mesh->bone_count);
    memset(numbers, -1, mesh->bone_count * sizeof *numbers);
    for (int b = 0, count = 0; b < mesh->bone_count; b++) {
        int depth = 0;
        for (int above = b; above >= 0 && numbers[above] < 0; above = unsorted[above].parent)
            waiting[depth++] = above;
        while (depth > 0) {
            sn_bone bone = unsorted[waiting[--depth]];
            bone.parent = bone.parent < 0 ? -1 : numbers[bone.parent];
            numbers[waiting[depth]] = count;
            mesh->bones[count++] = bone;
        }
    }
    for (size_t i = 0; i < (size_t)mesh->figure.vertex_count * mesh->slots; i++)
        mesh->influences[i].bone = numbers[mesh->influences[i].bone];
}

static void place_bones(sn_job *job, sn_bound_mesh *mesh) {
    for (sn_bone *bone = mesh->bones; bone < mesh->bones + mesh->bone_count; bone++) {
        sinew_transform bind = sn_transform_from_affine(sn_affine_inverse(bone->inverse_bind));
        bone->inverse_bind_rotation = quat_inverse(bind.rotation);
        bone->head = bone->centre = bind.translation;
        bone->end = -1;
    }
    double(*sums)[4] = sn_alloc(job, mesh->bone_count, sizeof *sums);
    for (size_t v = 0; v < mesh->figure.vertex_count; v++)
        for (int i = 0; i < mesh->slots; i++) {
            sn_influence own = sn_influences_of(mesh, v)[i];
            for (int axis = 0; axis < 3; axis++)
                sums[own.bone][axis] += own.weight * vec3_at(mesh->figure.positions[v], axis);
            sums[own.bone][3] += own.weight;
        }
    for (int b = 0; b < mesh->bone_count; b++)
        if (sums[b][3] > 0)
            mesh->bones[b].centre =
                (vec3){(float)(sums[b][0] / sums[b][3]), (float)(sums[b][1] / sums[b][3]),
                       (float)(sums[b][2] / sums[b][3])};
}

static bool rides(const sn_bone *child, vec3 from, vec3 to) {
    float away = vec3_distance(child->head, sn_nearest_on_segment(child->head, from, to));
    return !child->has_children && away <= RIDER_REACH * vec3_distance(from, to);
}

/* A bone ends at its farthest child, if all the others ride on the way there. */
static void find_ends(sn_job *job, sn_bone *bones, int count) {
    for (int b = 0; b < count; b++) {
        if (bones[b].parent < 0)
            continue;
        sn_bone *parent = &bones[bones[b].parent];
        if (!parent->has_children || vec3_distance(parent->head, bones[b].head) >
                                         vec3_distance(parent->head, bones[parent->end].head))
            parent->end = b;
        parent->has_children = true;
    }
    bool *branches = SN_NEW(job, bool, count);
    for (int b = 0; b < count; b++) {
        const sn_bone *parent = bones[b].parent < 0 ? NULL : &bones[bones[b].parent];
        if (parent && parent->end != b && !rides(&bones[b], parent->head, bones[parent->end].head))
            branches[bones[b].parent] = true;
    }
    for (int b = 0; b < count; b++) {
        sn_bone *bone = &bones[b];
        if (branches[b] ||
            (bone->end >= 0 && vec3_distance(bone->head, bones[bone->end].head) == 0))
            bone->end = -1;
        int sibling_end = bone->parent < 0 ? -1 : bones[bone->parent].end;
        bone->is_rider = sibling_end >= 0 && sibling_end != b;
        if (bone->is_rider)
            bone->tip = bones[sibling_end].head;
        else
            bone->tip =
                bone->end >= 0 ? bones[bone->end].head : vec3_lerp(bone->head, bone->centre, 2);
    }
}

void sn_arrange_bones(sn_job *job, sn_bound_mesh *mesh) {
    sn_mark mark = sn_scratch_mark(job);
    adopt_strays(job, mesh);
    sort_parents_first(job, mesh);
    place_bones(job, mesh);
    find_ends(job, mesh->bones, mesh->bone_count);
    sn_release(job, mark);
}
