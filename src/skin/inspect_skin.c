#include "skin/inspect.h"

#include "geometry/union_find.h"

#define SUM_TOLERANCE 1e-3f
#define SEAM_TOLERANCE 0.01f  /* of the summed differences of two vertices' weights */
#define FAINTEST_ISLAND 0.05f /* its highest weight; what is fainter cannot be seen to move */
#define POSE_DEGREES 30
enum { POSES = 8 };

typedef struct skin_study {
    const sinew_skeleton *skeleton;
    const sn_figure *figure;
    sn_draft *welded;
    sn_weights weights;
    sinew_joint_facts *joints;
    sinew_skin_facts facts;
} skin_study;

static void check_sums(skin_study *study) {
    const sn_weights *weights = &study->weights;
    for (size_t v = 0; v < study->figure->vertex_count; v++) {
        size_t used = 0;
        float sum = 0, least = 0;
        for (size_t slot = v * weights->influences; slot < (v + 1) * weights->influences; slot++)
            if (weights->values[slot] != 0) {
                used++;
                sum += weights->values[slot];
                least = sn_min(least, weights->values[slot]);
                study->joints[weights->joints[slot]].vertices++;
            }
        study->facts.influences = used > study->facts.influences ? used : study->facts.influences;
        study->facts.unweighted_vertices += used == 0;
        study->facts.bad_sums += used > 0 && (least < 0 || !(fabsf(sum - 1) < SUM_TOLERANCE));
    }
}

static void find_idle_joints(sn_job *job, skin_study *study) {
    bool *moves = SN_NEW(job, bool, study->skeleton->joint_count);
    for (int j = study->skeleton->joint_count - 1; j >= 0; j--) {
        const sn_node *joint = &study->skeleton->joints[j];
        moves[j] |= study->joints[j].vertices > 0;
        if (joint->parent >= 0)
            moves[joint->parent] |= moves[j];
        study->joints[j].idle = joint->deforms && !moves[j];
        study->facts.idle_joints += study->joints[j].idle;
    }
}

/* The figure's vertex at a corner of the welded triangles. */
static size_t vertex_at(const skin_study *study, uint32_t corner) {
    return study->figure->triangles[3 * (size_t)study->welded->sources[corner / 3] + corner % 3];
}

/* `balance` has a zero for each joint, and has them again afterwards. */
static float difference(const sn_weights *weights, size_t a, size_t b, float *balance) {
    const size_t slots = weights->influences, firsts[] = {a * slots, b * slots};
    float sum = 0;
    for (size_t i = 0; i < slots; i++) {
        balance[weights->joints[firsts[0] + i]] += weights->values[firsts[0] + i];
        balance[weights->joints[firsts[1] + i]] -= weights->values[firsts[1] + i];
    }
    for (size_t i = 0; i < 2 * slots; i++) {
        float *left = &balance[weights->joints[firsts[i % 2] + i / 2]];
        sum += fabsf(*left);
        *left = 0;
    }
    return sum;
}

/* Only across manifold edges: parts that merely touch may well move apart. */
static void find_split_seams(sn_job *job, skin_study *study) {
    const uint32_t *rings = sn_draft_rings(job, study->welded), *places = study->welded->triangles;
    float *balance = SN_NEW(job, float, study->skeleton->joint_count);
    bool *split = SN_NEW(job, bool, study->welded->vertex_count);
    for (uint32_t side = 0; side < 3 * study->welded->triangle_count; side++) {
        uint32_t twin = sn_twin_side(rings, side);
        if (twin == SN_NONE || split[places[side]])
            continue;
        size_t own = vertex_at(study, side);
        size_t other = vertex_at(study, places[twin] == places[side] ? twin : sn_next_corner(twin));
        split[places[side]] =
            own != other && difference(&study->weights, own, other, balance) > SEAM_TOLERANCE;
        study->facts.split_seams += split[places[side]];
    }
}

static void unite_slots(const sn_weights *weights, sn_sets *patches, size_t a, size_t b) {
    const size_t slots = weights->influences;
    for (size_t i = a * slots; i < (a + 1) * slots && weights->values[i] != 0; i++)
        for (size_t k = b * slots; k < (b + 1) * slots && weights->values[k] != 0; k++)
            if (weights->joints[i] == weights->joints[k])
                sn_sets_unite(patches, (uint32_t)i, (uint32_t)k);
}

/* A patch is a set of the slots that name one joint along the edges. For each slot that is the
   name of a visible patch, the result has the piece that it lies on; for the others, SN_NONE. */
static uint32_t *find_patches(sn_job *job, const skin_study *study, uint32_t slot_count) {
    const sn_draft *welded = study->welded;
    const sn_weights *weights = &study->weights;
    sn_sets patches = sn_sets_create(job, slot_count),
            pieces = sn_sets_create(job, welded->vertex_count);
    uint32_t *vertices = SN_NEW(job, uint32_t, welded->vertex_count); /* one speaks for a place */
    for (uint32_t c = 0; c < 3 * welded->triangle_count; c++)
        vertices[welded->triangles[c]] = (uint32_t)vertex_at(study, c);
    for (uint32_t c = 0; c < 3 * welded->triangle_count; c++) {
        uint32_t from = welded->triangles[c], to = welded->triangles[sn_next_corner(c)];
        sn_sets_unite(&pieces, from, to);
        unite_slots(weights, &patches, vertices[from], vertices[to]);
    }
    uint32_t *piece_of = SN_NEW(job, uint32_t, slot_count);
    for (uint32_t slot = 0; slot < slot_count; slot++)
        piece_of[slot] = SN_NONE;
    for (uint32_t slot = 0; slot < slot_count; slot++) {
        uint32_t vertex = slot / weights->influences, place = welded->homes[vertex];
        if (weights->values[slot] >= FAINTEST_ISLAND && vertices[place] == vertex)
            piece_of[sn_sets_find(&patches, slot)] = sn_sets_find(&pieces, place);
    }
    return piece_of;
}

static void find_islands(sn_job *job, skin_study *study) {
    size_t slot_count = (size_t)study->figure->vertex_count * study->weights.influences;
    if (slot_count >= SN_NONE)
        sn_fail(job, SINEW_ERROR_LIMIT, "has %zu weights, too many to inspect", slot_count);
    sn_mark mark = sn_scratch_mark(job);
    uint32_t piece_count = study->welded->vertex_count;
    sn_groups patches =
        sn_group_by(job, find_patches(job, study, (uint32_t)slot_count), slot_count, piece_count);
    uint32_t *met_on = SN_NEW(job, uint32_t, study->skeleton->joint_count); /* a piece plus one */
    for (uint32_t piece = 0; piece < piece_count; piece++)
        for (uint32_t i = patches.first[piece]; i < patches.first[piece + 1]; i++) {
            int joint = study->weights.joints[patches.items[i]];
            study->joints[joint].islands += met_on[joint] == piece + 1;
            study->facts.islands += met_on[joint] == piece + 1;
            met_on[joint] = piece + 1;
        }
    sn_release(job, mark);
}

/* Roberts's additive sequence spreads the turns evenly, without a generator's state. */
static quat test_turn(int number) {
    const double steps[] = {0.8191725134, 0.6710436067, 0.5497004779};
    float shares[3];
    for (int i = 0; i < 3; i++)
        shares[i] = (float)fmod(0.5 + steps[i] * number, 1);
    float z = 2 * shares[0] - 1, across = sqrtf(1 - z * z), around = 2 * SN_PI * shares[1];
    return quat_about((vec3){across * cosf(around), across * sinf(around), z},
                      shares[2] * sn_radians(POSE_DEGREES));
}

/* Each joint turns about where it stands, so that its own axes and scale do not matter. */
static void pose_vertices(sn_job *job, const skin_study *study, int pose, vec3 *posed) {
    const sinew_skeleton *skeleton = study->skeleton;
    affine *palette = SN_NEW(job, affine, skeleton->joint_count);
    for (int j = 0; j < skeleton->joint_count; j++) {
        vec3 pivot = study->joints[j].position;
        sinew_transform turn = transform_identity();
        turn.rotation = test_turn(j * POSES + pose);
        turn.translation = vec3_sub(pivot, quat_rotate(turn.rotation, pivot));
        int parent = skeleton->joints[j].parent;
        palette[j] = affine_mul(parent < 0 ? affine_identity() : palette[parent],
                                sn_affine_from_transform(turn));
    }
    sn_placer placer = {palette, affine_identity()};
    sn_vertices vertices = {.weights = study->weights};
    for (uint32_t v = 0; v < study->figure->vertex_count; v++)
        posed[v] =
            affine_point(sn_placer_matrix(&placer, &vertices, v), study->figure->positions[v]);
    sn_free(job, palette);
}

static int strongest_joint(const sn_weights *weights, size_t vertex) {
    size_t best = vertex * weights->influences;
    for (size_t slot = best; slot < (vertex + 1) * weights->influences; slot++)
        best = weights->values[slot] > weights->values[best] ? slot : best;
    return weights->joints[best];
}

/* Sums of squares. */
typedef struct strain {
    double change, length;
} strain;

static double stretch_of(strain sums) {
    double stretch = sqrt(sums.change / sums.length);
    return isfinite(stretch) ? stretch : 0;
}

static void measure_stretch(sn_job *job, skin_study *study) {
    const sn_figure *figure = study->figure;
    vec3 *posed = SN_NEW(job, vec3, figure->vertex_count);
    strain *of_vertex = SN_NEW(job, strain, figure->vertex_count), all = {0};
    for (int pose = 0; pose < POSES; pose++) {
        sn_progress(job, "stretch", (float)pose / POSES);
        pose_vertices(job, study, pose, posed);
        for (uint32_t c = 0; c < 3 * figure->triangle_count; c++) {
            uint32_t a = figure->triangles[c], b = figure->triangles[sn_next_corner(c)];
            double before = vec3_distance(figure->positions[a], figure->positions[b]);
            double change = vec3_distance(posed[a], posed[b]) - before;
            of_vertex[a].change += change * change;
            of_vertex[a].length += before * before;
        }
    }
    strain *of_joint = SN_NEW(job, strain, study->skeleton->joint_count);
    for (uint32_t v = 0; v < figure->vertex_count; v++) {
        strain *sums = &of_joint[strongest_joint(&study->weights, v)];
        *sums = (strain){sums->change + of_vertex[v].change, sums->length + of_vertex[v].length};
        all = (strain){all.change + of_vertex[v].change, all.length + of_vertex[v].length};
    }
    for (int j = 0; j < study->skeleton->joint_count; j++)
        study->joints[j].stretch = study->joints[j].vertices > 0 ? stretch_of(of_joint[j]) : 0;
    study->facts.stretch = stretch_of(all);
}

sinew_skin_facts sn_inspect_skin(sn_job *job, const sinew_character *character, sn_draft *welded,
                                 sinew_joint_facts *joints) {
    skin_study study = {.skeleton = &character->skeleton,
                        .figure = welded->figure,
                        .welded = welded,
                        .weights = sn_figure_weights(job, character, welded->figure),
                        .joints = joints};
    check_sums(&study);
    find_idle_joints(job, &study);
    if (study.weights.influences > 0 && welded->triangle_count > 0) {
        find_split_seams(job, &study);
        find_islands(job, &study);
        measure_stretch(job, &study);
    }
    return study.facts;
}
