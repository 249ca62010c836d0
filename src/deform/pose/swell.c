#include "deform/pose/swell.h"

#include "base/parallel.h"
#include "geometry/primitives.h"

/* A bend needs a factor near 1. Beyond these, the volume went where swelling cannot mend it. */
static const double LEAST_FACTOR = -1, MOST_FACTOR = 4;
/* A spread twist only loses what flat triangles cut off: the strain for each squared turn. */
static const float TWIST_STRAIN = 0.02f, MOST_TWIST_STRAIN = 0.1f;
enum { SOLVER_STEPS = 6, VERTICES_A_TASK = 8192 };

struct sn_swell {
    sn_bound_mesh mesh; /* only its positions, influences and bones */
    double *bulks;      /* in proportion to the volume that each bone carries */
};

static void pack_swell(sn_packer *packer, const void *source) {
    sn_swell *swell = sn_pack_editable(packer, source, 1, sizeof *swell);
    sn_bound_mesh *mesh = &swell->mesh;
    SN_PACK(packer, mesh->figure.positions, mesh->figure.vertex_count);
    SN_PACK(packer, mesh->influences, (size_t)mesh->figure.vertex_count * mesh->slots);
    SN_PACK(packer, mesh->bones, mesh->bone_count);
    SN_PACK(packer, swell->bulks, mesh->bone_count);
}

static vec3 nearest_on_bone(const sn_bone *bone, vec3 point) {
    return sn_nearest_on_segment(point, bone->head, bone->tip);
}

sn_swell *sn_swell_create(sn_job *job, const sn_bound_mesh *mesh) {
    const sn_figure *figure = &mesh->figure;
    sn_swell draft = {
        {.figure = {.vertex_count = figure->vertex_count, .positions = figure->positions},
         .slots = mesh->slots,
         .influences = mesh->influences,
         .bone_count = mesh->bone_count,
         .bones = mesh->bones},
        SN_NEW(job, double, mesh->bone_count)};
    for (uint32_t t = 0; t < figure->triangle_count; t++) {
        uint32_t corner = figure->triangles[3 * (size_t)t];
        vec3 point = figure->positions[corner];
        float area = sn_face_area(figure->positions, &figure->triangles[3 * (size_t)t]);
        for (int i = 0; i < mesh->slots; i++) {
            sn_influence own = sn_influences_of(mesh, corner)[i];
            float radius = vec3_distance(point, nearest_on_bone(&mesh->bones[own.bone], point));
            draft.bulks[own.bone] += (double)own.weight * area * radius;
        }
    }
    return sn_pack(job, pack_swell, &draft);
}

typedef struct swelling {
    const sn_bound_mesh *mesh;
    const sinew_palette *palette;
    const quat *swings; /* each bone's rotation, without the twists that are spread */
    const vec3 *positions;
    vec3 *moves;
} swelling;

/* From 0, where a vertex's bones turn as one; a third in the middle of a right angle. */
static float strain_at(const swelling *work, const sn_influence *own, int count) {
    const sinew_deformer *deformer = work->palette->deformer;
    const float *turns = work->palette->values + deformer->morph_count;
    float strain = 0;
    for (int i = 0; i < count; i++) {
        for (int k = 0; k < i; k++) {
            float cosine = quat_dot(work->swings[own[i].bone], work->swings[own[k].bone]);
            strain += 8.f / 3 * own[i].weight * own[k].weight * sn_max(1 - cosine * cosine, 0);
        }
        if (deformer->twists)
            strain += own[i].weight *
                      sn_min(TWIST_STRAIN * sn_square(turns[own[i].bone]), MOST_TWIST_STRAIN);
    }
    return strain;
}

static void find_moves(sn_job *worker, void *shared, size_t begin, size_t end) {
    const swelling *work = shared;
    const sn_bound_mesh *mesh = work->mesh;
    (void)worker;
    for (size_t v = begin; v < end; v++) {
        const sn_influence *own = sn_influences_of(mesh, v);
        int count = sn_influence_count(mesh, v);
        vec3 outward = work->positions[v];
        for (int i = 0; i < count; i++) {
            vec3 core = nearest_on_bone(&mesh->bones[own[i].bone], mesh->figure.positions[v]);
            outward = vec3_add_scaled(
                outward, affine_point(narrow_affine(work->palette->matrices[own[i].bone]), core),
                -own[i].weight);
        }
        work->moves[v] = vec3_scale(outward, strain_at(work, own, count));
    }
}

double sn_swell_bulk(const sn_swell *swell, const sinew_palette *palette) {
    double bulk = 0;
    for (int b = 0; b < swell->mesh.bone_count; b++)
        bulk += swell->bulks[b] * affine_determinant(narrow_affine(palette->matrices[b]));
    return bulk;
}

void sn_swell_to_volume(sn_job *job, const sn_swell *swell, const sinew_palette *palette,
                        const sn_solid *solid, double wanted, vec3 *positions) {
    size_t count = swell->mesh.figure.vertex_count;
    sn_mark mark = sn_scratch_mark(job);
    const wide_affine *matrices =
        palette->deformer->twists ? palette->untwisted : palette->matrices;
    quat *swings = SN_NEW(job, quat, swell->mesh.bone_count);
    for (int b = 0; b < swell->mesh.bone_count; b++)
        swings[b] = sn_transform_from_affine(narrow_affine(matrices[b])).rotation;
    swelling work = {&swell->mesh, palette, swings, SN_CLONE(job, vec3, positions, count),
                     SN_NEW(job, vec3, count)};
    sn_parallel_for(job, count, VERTICES_A_TASK, find_moves, &work);

    /* The volume is a cubic in the factor, and nearly a line: the secant method. */
    double last_factor = 0, last_miss = sn_solid_volume(solid, positions) - wanted, factor = 1;
    for (int step = 0; step < SOLVER_STEPS && factor != last_factor; step++) {
        for (size_t v = 0; v < count; v++)
            positions[v] = vec3_add_scaled(work.positions[v], work.moves[v], (float)factor);
        double miss = sn_solid_volume(solid, positions) - wanted;
        if (miss == last_miss || fabs(miss) < 1e-6 * fabs(wanted))
            break;
        double next = factor - miss * (factor - last_factor) / (miss - last_miss);
        last_factor = factor;
        last_miss = miss;
        factor = fmin(fmax(next, LEAST_FACTOR), MOST_FACTOR);
    }
    sn_release(job, mark);
}
