/* Arranging, publishing, figures and baking, on one small scene. */
#include "base/limits.h"
#include "model/bake.h"
#include "support/check.h"

#include <sinew/io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The scene's nodes, children first so that arranging has work to do. */
enum { SWORD, HAND, ARM, ARMATURE, BODY, MIRRORED, LAMP, NODE_COUNT };

static const vec3 CORNERS[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};

static sn_mesh triangle(sn_job *job, bool is_weighted) {
    static const vec3 normals[] = {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}};
    sn_morph_target target = {.positions = SN_CLONE(job, vec3, CORNERS, 3)};
    sn_vertices vertices = {.count = 3,
                            .positions = SN_CLONE(job, vec3, CORNERS, 3),
                            .normals = SN_CLONE(job, vec3, normals, 3),
                            .targets = SN_CLONE(job, sn_morph_target, &target, 1)};
    if (is_weighted) /* the skin lists the hand first */
        vertices.weights = (sn_weights){1, SN_CLONE(job, uint16_t, ((uint16_t[]){1, 1, 0}), 3),
                                        SN_CLONE(job, float, ((float[]){1, 1, 1}), 3)};
    sn_primitive primitive = {.index_count = 3,
                              .indices = SN_CLONE(job, uint32_t, ((uint32_t[]){0, 1, 2}), 3),
                              .material = -1};
    return (sn_mesh){"triangle",
                     1,
                     1,
                     1,
                     SN_CLONE(job, sn_vertices, &vertices, 1),
                     SN_CLONE(job, sn_primitive, &primitive, 1),
                     NULL,
                     NULL,
                     -1};
}

/* A skinned body; a sword in the hand; a mirrored copy of the sword; a lamp; and one clip. */
static sinew_character loose_scene(sn_job *job) {
    sn_node nodes[] = {sn_node_named("sword", HAND),   sn_node_named("hand", ARM),
                       sn_node_named("arm", ARMATURE), sn_node_named("armature", -1),
                       sn_node_named("body", -1),      sn_node_named("mirrored", -1),
                       sn_node_named("lamp", HAND)};
    nodes[ARM].deforms = nodes[HAND].deforms = nodes[LAMP].has_attachment = true;
    nodes[HAND].rest.translation.y = 1;
    nodes[BODY].mesh = nodes[BODY].skin = 0;
    nodes[SWORD].mesh = nodes[MIRRORED].mesh = 1;
    nodes[MIRRORED].rest.scale.x = -2;
    affine binds[] = {affine_identity(), affine_identity()};
    binds[0].origin.y = -1;
    sn_skin skin = {"skin", 2, SN_CLONE(job, int, ((int[]){HAND, ARM}), 2),
                    SN_CLONE(job, affine, binds, 2), -1};
    float *times = SN_NEW(job, float, 1), *values = SN_NEW(job, float, 3);
    sn_track tracks[] = {{HAND, SN_TRANSLATION, SN_LINEAR, 3, 1, times, values},
                         {BODY, SN_MORPH_WEIGHTS, SN_LINEAR, 1, 1, times, values}};
    sinew_clip clip = {"wave", 0, 0, 2, SN_CLONE(job, sn_track, tracks, 2), -1};
    sn_mesh meshes[] = {triangle(job, true), triangle(job, false)};
    return (sinew_character){.node_count = NODE_COUNT,
                             .nodes = SN_CLONE(job, sn_node, nodes, NODE_COUNT),
                             .mesh_count = 2,
                             .skin_count = 1,
                             .clip_count = 1,
                             .meshes = SN_CLONE(job, sn_mesh, meshes, 2),
                             .skins = SN_CLONE(job, sn_skin, &skin, 1),
                             .clips = SN_CLONE(job, sinew_clip, &clip, 1)};
}

static sinew_character scene(sn_job *job) {
    sinew_character draft = loose_scene(job);
    sn_character_arrange(job, &draft);
    return draft;
}

static int node_named(const sinew_character *character, const char *name) {
    for (int n = 0; n < character->node_count; n++)
        if (strcmp(character->nodes[n].name, name) == 0)
            return n;
    return -1;
}

static void assert_same_shape(sn_job *job, const sinew_character *made, sn_figure wanted,
                              affine move) {
    sn_figure figure = sn_figure_build(job, made, NULL);
    assert_int_equal(figure.vertex_count, wanted.vertex_count);
    for (uint32_t v = 0; v < wanted.vertex_count; v++)
        assert_vec3_near(figure.positions[v], affine_point(move, wanted.positions[v]), 1e-5);
    assert_memory_equal(figure.triangles, wanted.triangles,
                        3 * sizeof(uint32_t) * wanted.triangle_count);
}

JOB_TEST(arranging_puts_the_skeleton_first_and_renumbers) {
    sinew_character character = scene(job);
    const char *order[] = {"armature", "arm", "hand", "sword", "body", "mirrored", "lamp"};
    for (int n = 0; n < NODE_COUNT; n++)
        assert_string_equal(character.nodes[n].name, order[n]);
    assert_int_equal(character.skeleton.joint_count, 3);
    assert_int_equal(character.nodes[3].parent, 2);
    assert_memory_equal(character.skins[0].joints, ((int[]){2, 1}), 2 * sizeof(int));
    assert_int_equal(character.clips[0].tracks[0].node, 2);
    sinew_character again = character;
    sn_character_arrange(job, &again);
    for (int n = 0; n < NODE_COUNT; n++)
        assert_ptr_equal(again.nodes[n].name, character.nodes[n].name);
}

static void arrange(sn_job *job, void *draft) { sn_character_arrange(job, draft); }

static sinew_status arranging_a_chain(sn_job *job, int length, int first_parent) {
    sinew_character draft = {.node_count = length, .nodes = SN_NEW(job, sn_node, length)};
    for (int n = 0; n < length; n++)
        draft.nodes[n] = sn_node_named("link", n > 0 ? n - 1 : first_parent);
    sinew_error error = {0};
    sn_try(job, arrange, &draft, &error);
    return error.code;
}

JOB_TEST(arranging_refuses_cycles_and_depth) {
    assert_int_equal(arranging_a_chain(job, SN_MAX_NESTING, -1), SINEW_OK);
    assert_int_equal(arranging_a_chain(job, SN_MAX_NESTING + 1, -1), SINEW_ERROR_LIMIT);
    assert_int_equal(arranging_a_chain(job, 5, 4), SINEW_ERROR_FORMAT);
}

JOB_TEST(a_published_character_needs_nothing_of_its_draft) {
    sinew_character original = scene(job);
    sn_mark mark = sn_scratch_mark(job);
    sinew_character draft = scene(job);
    sinew_character *published = sn_character_publish(job, &draft);
    memset(draft.meshes[0].vertex_sets[0].targets[0].positions, 0, sizeof CORNERS);
    sn_release(job, mark);
    assert_same_shape(job, published, sn_figure_build(job, &original, NULL), affine_identity());
    assert_memory_equal(published->meshes[0].vertex_sets[0].targets[0].positions, CORNERS,
                        sizeof CORNERS);
    assert_ptr_equal(published->skeleton.joints, published->nodes);
    assert_ptr_equal(published->clips[0].tracks[0].times, published->clips[0].tracks[1].times);
    sinew_character_destroy(published);
}

static sinew_transform *raised_hand(sn_job *job, const sinew_character *character) {
    sinew_transform *pose = SN_NEW(job, sinew_transform, character->skeleton.joint_count);
    sinew_skeleton_rest_pose(&character->skeleton, pose);
    pose[node_named(character, "hand")].translation.y = 5;
    return pose;
}

JOB_TEST(a_figure_places_skins_props_and_mirrors) {
    sinew_character character = scene(job);
    const sinew_transform *pose = raised_hand(job, &character);
    sn_figure figure = sn_figure_build(job, &character, pose);
    const vec3 wanted[] = {{0, 0, 0}, {1, 0, 0}, {0, 5, 0},  {0, 5, 0}, {1, 5, 0},
                           {0, 6, 0}, {0, 0, 0}, {-2, 0, 0}, {0, 1, 0}};
    const vec3 *normals = sn_figure_normals(job, &character, &figure, pose);
    for (size_t v = 0; v < SN_COUNT(wanted); v++) {
        assert_vec3_near(figure.positions[v], wanted[v], 0);
        assert_vec3_near(normals[v], vec3_axis(2), 1e-6);
    }
    assert_memory_equal(figure.triangles + 6, ((uint32_t[]){6, 8, 7}), 3 * sizeof(uint32_t));
    sn_weights weights = sn_figure_weights(job, &character, &figure);
    assert_memory_equal(weights.joints, ((uint16_t[]){1, 1, 2, 2, 2, 2, 0, 0, 0}),
                        9 * sizeof(uint16_t));
    assert_near(weights.values[3], 1, 0);
    assert_near(weights.values[6], 0, 0);
}

JOB_TEST(baking_keeps_the_posed_shape_the_morphs_and_the_attachments) {
    sinew_character character = scene(job);
    const sinew_transform *pose = raised_hand(job, &character);
    sinew_character baked = sn_character_baked(job, &character, pose);
    assert_same_shape(job, &baked, sn_figure_build(job, &character, pose), affine_identity());
    assert_int_equal(baked.skeleton.joint_count + baked.skin_count, 0);
    assert_near(baked.meshes[2].vertex_sets[0].targets[0].positions[1].x, -2, 1e-6);
    assert_int_equal(baked.clips[0].track_count, 1);
    assert_int_equal(baked.clips[0].tracks[0].node, node_named(&baked, "body"));
    assert_near(baked.nodes[node_named(&baked, "lamp")].rest.translation.y, 5, 0);
}

static sn_weights all_on(sn_job *job, int joint) {
    sn_weights weights = {1, SN_NEW(job, uint16_t, 9), SN_NEW(job, float, 9)};
    for (int v = 0; v < 9; v++) {
        weights.joints[v] = (uint16_t)joint;
        weights.values[v] = 1;
    }
    return weights;
}

JOB_TEST(a_new_rig_moves_everything_alike_and_drops_the_old_one) {
    sinew_character character = scene(job);
    sn_node root = sn_node_named("root", -1);
    affine move = sn_affine_from_transform(
        (sinew_transform){{1, 2, 3}, quat_about(vec3_axis(0), SN_PI / 2), {1, 1, 1}});
    sinew_character rigged = sn_character_skinned(job, &character, &(sinew_skeleton){1, &root},
                                                  all_on(job, 0), move, false);
    assert_same_shape(job, &rigged, sn_figure_build(job, &character, NULL), move);
    assert_int_equal(node_named(&rigged, "hand"), -1);
    assert_vec3_near(rigged.nodes[0].rest.translation, move.origin, 0);
    assert_vec3_near(rigged.nodes[node_named(&rigged, "lamp")].rest.translation,
                     affine_point(move, vec3_axis(1)), 1e-6);
}

JOB_TEST(new_weights_keep_nodes_props_and_clips) {
    sinew_character character = scene(job);
    sinew_character bound = sn_character_skinned(job, &character, &character.skeleton,
                                                 all_on(job, 2), affine_identity(), true);
    assert_same_shape(job, &bound, sn_figure_build(job, &character, NULL), affine_identity());
    assert_int_equal(bound.node_count, NODE_COUNT);
    assert_int_equal(bound.nodes[node_named(&bound, "sword")].skin, -1);
    assert_int_equal(bound.clips[0].track_count, 2);
    assert_int_equal(bound.skins[0].joint_count, 2); /* without the armature */
    assert_ptr_equal(bound.meshes[0].vertex_sets[0].positions,
                     character.meshes[0].vertex_sets[0].positions);
    sn_figure raised = sn_figure_build(job, &bound, raised_hand(job, &bound));
    assert_near(raised.positions[0].y, 4, 1e-6);
}

static sinew_status create(const sinew_context *context, void *desc, sinew_error *error) {
    sinew_character *character;
    sinew_status status = sinew_character_create(context, &(const sinew_mesh_desc *){desc}, 1, NULL,
                                                 &character, error);
    if (status == SINEW_OK) {
        const sn_vertices *vertices = character->meshes[0].vertex_sets;
        assert_near(vertices->tangents[2].handedness, -1, 0);
        assert_memory_equal(vertices->targets[0].positions, CORNERS, sizeof CORNERS);
    }
    sinew_character_destroy(character);
    return status;
}

TEST(a_character_is_made_from_checked_arrays) {
    uint32_t indices[] = {0, 1, 2};
    float tangents[3][5] = {{1, 0, 0, 1}, {1, 0, 0, 1}, {1, 0, 0, -1}};
    sinew_mesh_desc desc = {.struct_size = sizeof desc,
                            .vertex_count = 3,
                            .triangle_count = 1,
                            .indices = indices,
                            .positions = (const float *)CORNERS,
                            .tangents = tangents[0],
                            .tangent_stride = sizeof tangents[0],
                            .target_count = 1,
                            .target_positions = &(const float *){(const float *)CORNERS}};
    check_every_failure(create, &desc, 100);
    indices[2] = 3;
    assert_int_equal(create(NULL, &desc, NULL), SINEW_ERROR_DATA);
    indices[2] = 2;
    tangents[1][0] = NAN;
    assert_int_equal(create(NULL, &desc, NULL), SINEW_ERROR_DATA);
}

static sinew_status write_and_read(const sinew_context *context, void *arguments,
                                   sinew_error *error) {
    const sinew_character *character = arguments;
    sinew_character *copy = NULL;
    sinew_status status = sinew_character_write(context, character, character->name, NULL, error);
    if (status == SINEW_OK)
        status = sinew_character_read(context, character->name, NULL, &copy, error);
    if (status == SINEW_OK) /* which takes glTF's remainder along */
        status = sinew_character_write(context, copy, character->name, NULL, error);
    if (status == SINEW_OK)
        assert_true(sinew_skeleton_find_joint(&copy->skeleton, "hand") >= 0);
    sinew_character_destroy(copy);
    return status;
}

JOB_TEST(the_scene_formats_fail_cleanly_at_any_point) {
    const char *const names[] = {"a.glb", "a.gltf", "a.dae", "a.json"};
    char folder[] = "/tmp/sinew-model-XXXXXX";
    assert_non_null(mkdtemp(folder));
    sinew_character character = scene(job);
    for (size_t n = 0; n < SN_COUNT(names); n++) {
        character.name = sn_format(job, "%s/%s", folder, names[n]);
        check_every_failure(write_and_read, &character, 200);
        remove(character.name);
    }
    remove(sn_format(job, "%s/a.bin", folder));
    assert_int_equal(remove(folder), 0); /* so no failure has left a file behind */
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arranging_puts_the_skeleton_first_and_renumbers),
        cmocka_unit_test(arranging_refuses_cycles_and_depth),
        cmocka_unit_test(a_published_character_needs_nothing_of_its_draft),
        cmocka_unit_test(a_figure_places_skins_props_and_mirrors),
        cmocka_unit_test(baking_keeps_the_posed_shape_the_morphs_and_the_attachments),
        cmocka_unit_test(a_new_rig_moves_everything_alike_and_drops_the_old_one),
        cmocka_unit_test(new_weights_keep_nodes_props_and_clips),
        cmocka_unit_test(a_character_is_made_from_checked_arrays),
        cmocka_unit_test(the_scene_formats_fail_cleanly_at_any_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
