#include "scenes/skinning.h"

#include "scenes/bar.h"

enum { BAR_JOINTS = 5, JOINTS = BAR_JOINTS + 1, MESHES = 3, MOST_INFLUENCES = 8 };

static vec3 *random_vectors(sn_job *job, test_random *random, size_t count, float length) {
    vec3 *vectors = SN_NEW(job, vec3, count);
    for (size_t v = count / 2; v < count; v++)
        vectors[v] = vec3_scale(random_direction(random), length);
    return vectors;
}

static void add_tangents_and_morphs(sn_job *job, sn_mesh *mesh, test_random *random) {
    sn_vertices *vertices = mesh->vertex_sets;
    vertices->tangents = SN_NEW(job, sn_tangent, vertices->count);
    for (uint32_t v = 0; v < vertices->count; v++)
        vertices->tangents[v] =
            (sn_tangent){vec3_perpendicular(vertices->normals[v]), v % 3 ? 1.f : -1.f};
    mesh->target_count = AWKWARD_MORPHS;
    vertices->targets = SN_NEW(job, sn_morph_target, AWKWARD_MORPHS);
    for (int t = 0; t < AWKWARD_MORPHS; t++)
        vertices->targets[t].positions = random_vectors(job, random, vertices->count, 0.2f);
    vertices->targets[1].normals = random_vectors(job, random, vertices->count, 0.3f);
    vertices->targets[1].tangents = random_vectors(job, random, vertices->count, 0.3f);
}

static void scramble_weights(sn_job *job, sn_vertices *vertices, test_random *random) {
    size_t slots = (size_t)vertices->count * MOST_INFLUENCES;
    vertices->weights =
        (sn_weights){MOST_INFLUENCES, SN_NEW(job, uint16_t, slots), SN_NEW(job, float, slots)};
    for (size_t v = 1; v < vertices->count; v++)
        for (size_t i = 0; i <= v % MOST_INFLUENCES; i++) {
            vertices->weights.joints[v * MOST_INFLUENCES + i] =
                (uint16_t)(random_bits(random) % BAR_JOINTS);
            vertices->weights.values[v * MOST_INFLUENCES + i] =
                random_between(random, 0.05f, 1) / (float)(1 + i * i);
        }
}

/* The skin for the mesh, which is moved by `space`; the bar's joints follow the armature's node. */
static sn_skin skin_in_space(sn_job *job, const sn_skin *bar, sn_vertices *vertices, affine space) {
    sn_skin skin = {"skin", BAR_JOINTS, SN_NEW(job, int, BAR_JOINTS),
                    SN_NEW(job, affine, BAR_JOINTS), -1};
    const affine centimetres = {{100, 0, 0}, {0, 100, 0}, {0, 0, 100}, {0, 0, 0}};
    for (int j = 0; j < BAR_JOINTS; j++) {
        skin.joints[j] = j + 1;
        skin.inverse_binds[j] =
            affine_mul(affine_mul(centimetres, bar->inverse_binds[j]), sn_affine_inverse(space));
    }
    vertices->positions = SN_CLONE(job, vec3, vertices->positions, vertices->count);
    for (uint32_t v = 0; v < vertices->count; v++)
        vertices->positions[v] = affine_point(space, vertices->positions[v]);
    return skin;
}

static sn_node *awkward_nodes(sn_job *job, const sinew_character *bar) {
    sn_node *nodes = SN_NEW(job, sn_node, JOINTS + MESHES);
    nodes[0] = sn_node_named("armature", -1);
    nodes[0].rest =
        (sinew_transform){{1, 0, -2}, quat_about(vec3_axis(0), 1), {0.01f, 0.01f, 0.01f}};
    for (int j = 1; j < JOINTS; j++) {
        nodes[j] = bar->nodes[j - 1];
        nodes[j].parent = j - 1;
        nodes[j].rest.translation = vec3_scale(nodes[j].rest.translation, 100);
        nodes[j].rest.rotation = quat_about(vec3_axis(2), 0.15f);
    }
    for (int m = 0; m < MESHES; m++) {
        nodes[JOINTS + m] = sn_node_named("mesh", m == 2 ? 3 : -1);
        nodes[JOINTS + m].mesh = m;
        nodes[JOINTS + m].skin = m == 2 ? -1 : m;
    }
    nodes[JOINTS + 2].rest = (sinew_transform){{150, 0, 0}, quat_identity(), {-20, 20, 30}};
    return nodes;
}

const sinew_character *awkward_character(sn_job *job) {
    const sinew_character *bar =
        bar_character(job, (test_bar){.rings = 20, .side_steps = 3, .normals = true});
    test_random random = {6};
    sn_mesh *meshes = SN_NEW(job, sn_mesh, MESHES);
    for (int m = 0; m < MESHES; m++) {
        meshes[m] = bar->meshes[0];
        meshes[m].vertex_sets = SN_CLONE(job, sn_vertices, meshes[m].vertex_sets, 1);
    }
    add_tangents_and_morphs(job, &meshes[0], &random);
    scramble_weights(job, meshes[1].vertex_sets, &random);
    meshes[2].vertex_sets->weights = (sn_weights){0};
    meshes[2].vertex_sets->tangents = meshes[0].vertex_sets->tangents;
    sn_skin *skins = SN_NEW(job, sn_skin, 2);
    skins[0] = skin_in_space(job, bar->skins, meshes[0].vertex_sets, affine_identity());
    skins[1] = skin_in_space(job, bar->skins, meshes[1].vertex_sets,
                             (affine){{0, 2, 0}, {0, 0, 0.5f}, {3, 0, 0}, {1, 2, 3}});
    sn_node *nodes = awkward_nodes(job, bar);
    sinew_character draft = {.node_count = JOINTS + MESHES,
                             .nodes = nodes,
                             .skeleton = {JOINTS, nodes},
                             .mesh_count = MESHES,
                             .meshes = meshes,
                             .skin_count = 2,
                             .skins = skins};
    return SN_CLONE(job, sinew_character, &draft, 1);
}

sinew_transform *jittered_pose(sn_job *job, const sinew_skeleton *skeleton, test_random *random,
                               float angle, float scale) {
    sinew_transform *pose = SN_NEW(job, sinew_transform, skeleton->joint_count);
    sinew_skeleton_rest_pose(skeleton, pose);
    for (int j = 0; j < skeleton->joint_count; j++) {
        vec3 axis = random_direction(random);
        pose[j].rotation =
            quat_mul(pose[j].rotation, quat_about(axis, random_between(random, 0, angle)));
        pose[j].scale = vec3_add_scaled(pose[j].scale,
                                        vec3_mul(pose[j].scale, random_direction(random)), scale);
    }
    return pose;
}

static void destroy_deformer(void *deformer) { sinew_deformer_destroy(deformer); }
static void destroy_palette(void *palette) { sinew_palette_destroy(palette); }

test_deformer deformer_for(sn_job *job, const sinew_character *character, sinew_deform deform,
                           sinew_kernel kernel) {
    test_deformer made = {.vertex_count = sinew_character_vertex_count(character)};
    sinew_deformer_options options = {sizeof options, deform, kernel};
    sinew_error error;
    if (sinew_deformer_create(NULL, character, &options, &made.deformer, &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    sn_defer(job, destroy_deformer, made.deformer);
    if (sinew_palette_create(NULL, made.deformer, &made.palette, &error) != SINEW_OK)
        sn_fail(job, error.code, "%s", error.message);
    sn_defer(job, destroy_palette, made.palette);
    return made;
}

sinew_deform_output output_into(test_vertex *vertices) {
    return (sinew_deform_output){.struct_size = sizeof(sinew_deform_output),
                                 .positions = &vertices->position.x,
                                 .position_stride = sizeof *vertices,
                                 .normals = &vertices->normal.x,
                                 .normal_stride = sizeof *vertices,
                                 .tangents = &vertices->tangent.direction.x,
                                 .tangent_stride = sizeof *vertices};
}

test_vertex *deformed(sn_job *job, test_deformer by, const sinew_transform *pose,
                      const float *morph_weights) {
    test_vertex *vertices = SN_NEW(job, test_vertex, by.vertex_count);
    sinew_deform_output output = output_into(vertices);
    sinew_palette_update(by.palette, pose, morph_weights);
    sinew_palette_deform(by.palette, &output, 0, SIZE_MAX);
    return vertices;
}

float largest_difference(const test_vertex *a, const test_vertex *b, size_t count) {
    float largest = 0;
    for (size_t v = 0; v < count; v++) {
        const float gaps[] = {vec3_distance(a[v].position, b[v].position),
                              vec3_distance(a[v].normal, b[v].normal),
                              vec3_distance(a[v].tangent.direction, b[v].tangent.direction),
                              fabsf(a[v].tangent.handedness - b[v].tangent.handedness)};
        for (size_t i = 0; i < SN_COUNT(gaps); i++)
            largest = isnan(gaps[i]) ? INFINITY : sn_max(largest, gaps[i]);
    }
    return largest;
}

/* Runs the palette into packed arrays in the prepared order, and sorts the result back. Without
   `tangents` the kernels take another loop, and those of `vertices` are left as they are. */
static void deform_packed(sn_job *job, test_deformer by, bool tangents, test_vertex *vertices) {
    size_t slots = sinew_deformer_block_count(by.deformer) * SINEW_BLOCK_SLOTS;
    vec3 *positions = SN_NEW(job, vec3, slots), *normals = SN_NEW(job, vec3, slots);
    sn_tangent *packed = SN_NEW(job, sn_tangent, slots);
    sinew_deform_output output = {.struct_size = sizeof output,
                                  .positions = (float *)positions,
                                  .normals = (float *)normals,
                                  .tangents = tangents ? (float *)packed : NULL,
                                  .order = SINEW_ORDER_PREPARED};
    sinew_palette_deform(by.palette, &output, 0, SIZE_MAX);
    for (size_t v = 0; v < by.vertex_count; v++) {
        uint32_t slot = sinew_deformer_vertex_slots(by.deformer)[v];
        vertices[v] = (test_vertex){positions[slot], normals[slot],
                                    tangents ? packed[slot] : vertices[v].tangent};
    }
}

float kernel_error(sn_job *job, sinew_kernel kernel) {
    const sinew_character *character = awkward_character(job);
    test_random random = {3};
    float error = 0;
    for (int method = SINEW_DEFORM_LBS; method <= SINEW_DEFORM_SLBS; method++) {
        test_deformer plain =
            deformer_for(job, character, (sinew_deform)method, SINEW_KERNEL_PLAIN);
        test_deformer tried = deformer_for(job, character, (sinew_deform)method, kernel);
        for (int round = 0; round < 8; round++) {
            sinew_transform *pose =
                jittered_pose(job, &character->skeleton, &random, 0.7f, round % 2 ? 0.2f : 0);
            /* One joint winds up over the rounds, and the last ones are mirrored. */
            pose[5].rotation = quat_mul(
                pose[5].rotation,
                quat_about(vec3_axis(1), method == SINEW_DEFORM_LBS ? 0 : 1.5f * (float)round));
            pose[0].scale.x *= round >= 6 ? -1.f : 1.f;
            const float morphs[AWKWARD_MORPHS] = {(float)(round % 3), 0.5f};
            const test_vertex *wanted = deformed(job, plain, pose, morphs);
            test_vertex *got = deformed(job, tried, pose, morphs);
            for (int layout = 0; layout < 3; layout++) {
                if (layout > 0)
                    deform_packed(job, tried, layout == 2, got);
                error = sn_max(error, largest_difference(wanted, got, plain.vertex_count));
            }
        }
    }
    return error;
}
