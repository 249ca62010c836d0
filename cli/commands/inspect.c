/* Builds the JSON report, and says the same in words. */
#include "files.h"
#include <math.h>
#include <sinew/clip.h>
#include <sinew/inspect.h>
#include <stdio.h>
#include <string.h>

enum { DEEPEST_INDENT = 24, NAMED_JOINTS = 4, LONGEST_LIST = 400 };

typedef struct inspected {
    cli_call *call;
    const sinew_character *character;
    const sinew_skeleton *skeleton;
    const sinew_inspection *facts;
    int fault_count;
} inspected;

static const char *plural(size_t count) { return count == 1 ? "" : "s"; }
static const char *shown(const char *name) { return *name ? name : "(unnamed)"; }
static json_t *json_count(size_t count) { return json_integer((json_int_t)count); }

/* JSON has no infinity, which a file's transforms can produce. */
static json_t *json_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *json_point(sinew_vec3 point) {
    return json_pack("[ooo]", json_number(point.x), json_number(point.y), json_number(point.z));
}

static json_t *add_list(const inspected *subject, const char *key) {
    json_t *list = json_array();
    json_object_set_new(subject->call->report, key, list);
    return list;
}

static void say_heading(const inspected *subject, const char *heading) {
    cli_say(subject->call, "%s", "");
    cli_say(subject->call, "%s", heading);
}

static void list_totals(const inspected *subject) {
    cli_call *call = subject->call;
    const sinew_surface_facts *surface = sinew_inspection_surface(subject->facts);
    size_t vertices = sinew_character_vertex_count(subject->character);
    size_t triangles = sinew_character_triangle_count(subject->character);
    size_t joints = sinew_skeleton_joint_count(subject->skeleton);
    size_t clips = sinew_character_clip_count(subject->character);
    json_object_update_new(
        call->report,
        json_pack("{so so so so so s{so so}}", "file", cli_json_text(call->operands[0]), "vertices",
                  json_count(vertices), "triangles", json_count(triangles), "places",
                  json_count(surface->places), "pieces", json_count(surface->pieces), "box", "low",
                  json_point(surface->low), "high", json_point(surface->high)));
    cli_say(call, "%s: %zu vertices, %zu triangle%s, %zu joint%s, %zu clip%s", call->operands[0],
            vertices, triangles, plural(triangles), joints, plural(joints), clips, plural(clips));
    if (vertices == 0)
        return;
    sinew_vec3 low = surface->low, high = surface->high;
    cli_say(call, "  size %.4g x %.4g x %.4g, from (%.4g, %.4g, %.4g)", high.x - low.x,
            high.y - low.y, high.z - low.z, low.x, low.y, low.z);
    cli_say(call, "  %zu distinct vertices in %zu connected piece%s", surface->places,
            surface->pieces, plural(surface->pieces));
}

static void list_meshes(const inspected *subject) {
    json_t *list = add_list(subject, "meshes");
    const sinew_mesh_facts *mesh;
    for (int m = 0; (mesh = sinew_inspection_mesh(subject->facts, m)); m++) {
        json_array_append_new(
            list,
            json_pack("{so so so so so sb sb sb sb}", "name", cli_json_text(mesh->name), "vertices",
                      json_count(mesh->vertices), "triangles", json_count(mesh->triangles),
                      "morph_targets", json_count(mesh->morph_targets), "placements",
                      json_count(mesh->placements), "normals", mesh->has_normals, "uvs",
                      mesh->has_uvs, "colors", mesh->has_colors, "weights", mesh->has_weights));
        char morphs[48] = "", placed[48] = "";
        if (mesh->morph_targets > 0)
            snprintf(morphs, sizeof morphs, ", %zu morph target%s", mesh->morph_targets,
                     plural(mesh->morph_targets));
        if (mesh->placements != 1)
            snprintf(placed, sizeof placed, ", placed %zu times", mesh->placements);
        if (m == 0)
            say_heading(subject, "Meshes");
        cli_say(subject->call, "  %s: %zu vertices, %zu triangle%s%s%s%s%s%s%s", shown(mesh->name),
                mesh->vertices, mesh->triangles, plural(mesh->triangles),
                mesh->has_normals ? ", normals" : "", mesh->has_uvs ? ", UVs" : "",
                mesh->has_colors ? ", colours" : "", mesh->has_weights ? ", weights" : "", morphs,
                placed);
    }
}

static void list_materials(const inspected *subject) {
    json_t *list = add_list(subject, "materials");
    const sinew_material_facts *material;
    for (int m = 0; (material = sinew_inspection_material(subject->facts, m)); m++) {
        const float *color = material->color;
        json_array_append_new(
            list, json_pack("{so s[oooo] so so}", "name", cli_json_text(material->name), "color",
                            json_number(color[0]), json_number(color[1]), json_number(color[2]),
                            json_number(color[3]), "textures", json_count(material->textures),
                            "missing_textures", json_count(material->missing_textures)));
        if (m == 0)
            say_heading(subject, "Materials");
        cli_say(subject->call, "  %s: colour %.2f %.2f %.2f, %zu texture%s%s",
                shown(material->name), color[0], color[1], color[2], material->textures,
                plural(material->textures),
                material->missing_textures > 0 ? ", not all found" : "");
    }
}

static void say_joint(const inspected *subject, int joint, int depth) {
    const char *name = sinew_skeleton_joint_name(subject->skeleton, joint);
    const char *role = sinew_skeleton_joint_role(subject->skeleton, joint);
    size_t vertices = sinew_inspection_joint(subject->facts, joint)->vertices;
    bool renamed = role && strcmp(role, name) != 0;
    char moves[48] = "";
    if (vertices > 0)
        snprintf(moves, sizeof moves, ": %zu %s", vertices, vertices == 1 ? "vertex" : "vertices");
    cli_say(subject->call, "  %*s%s%s%s%s%s", depth < DEEPEST_INDENT ? depth : DEEPEST_INDENT, "",
            shown(name), renamed ? " (" : "", renamed ? role : "", renamed ? ")" : "", moves);
}

/* Joints need not be numbered depth first. */
static void say_children(const inspected *subject, int parent, int depth) {
    for (int j = parent + 1; j < sinew_skeleton_joint_count(subject->skeleton); j++)
        if (sinew_skeleton_joint_parent(subject->skeleton, j) == parent) {
            say_joint(subject, j, depth);
            say_children(subject, j, depth + 1);
        }
}

static void list_joints(const inspected *subject) {
    const sinew_skeleton *skeleton = subject->skeleton;
    json_t *list = add_list(subject, "joints");
    const sinew_joint_facts *joint;
    for (int j = 0; (joint = sinew_inspection_joint(subject->facts, j)); j++)
        json_array_append_new(
            list, json_pack("{so si so sb so so so so sb}", "name",
                            cli_json_text(sinew_skeleton_joint_name(skeleton, j)), "parent",
                            sinew_skeleton_joint_parent(skeleton, j), "role",
                            cli_json_text(sinew_skeleton_joint_role(skeleton, j)), "deforms",
                            sinew_skeleton_joint_deforms(skeleton, j), "position",
                            json_point(joint->position), "vertices", json_count(joint->vertices),
                            "islands", json_count(joint->islands), "stretch",
                            json_number(joint->stretch), "idle", joint->idle));
    if (skeleton)
        say_heading(subject, "Joints");
    say_children(subject, -1, 0);
}

static void list_clips(const inspected *subject) {
    json_t *list = add_list(subject, "clips");
    const sinew_clip *clip;
    for (int c = 0; (clip = sinew_character_clip(subject->character, c)); c++) {
        float frame_time = sinew_clip_frame_time(clip);
        json_array_append_new(
            list, json_pack("{so so so}", "name", cli_json_text(sinew_clip_name(clip)), "duration",
                            json_number(sinew_clip_duration(clip)), "fps",
                            frame_time > 0 ? json_number(1 / frame_time) : json_null()));
        char rate[48] = "";
        if (frame_time > 0)
            snprintf(rate, sizeof rate, " at %.4g frames a second", 1 / frame_time);
        if (c == 0)
            say_heading(subject, "Clips");
        cli_say(subject->call, "  %s: %.2f s%s", shown(sinew_clip_name(clip)),
                sinew_clip_duration(clip), rate);
    }
}

static void list_skin(const inspected *subject, const sinew_skin_facts *skin) {
    json_object_set_new(subject->call->report, "skin",
                        skin ? json_pack("{so so}", "influences", json_count(skin->influences),
                                         "stretch", json_number(skin->stretch))
                             : json_null());
    if (!skin || skin->influences == 0)
        return;
    int worst = 0;
    const sinew_joint_facts *joint;
    for (int j = 0; (joint = sinew_inspection_joint(subject->facts, j)); j++)
        worst = joint->stretch > sinew_inspection_joint(subject->facts, worst)->stretch ? j : worst;
    say_heading(subject, "Skin");
    cli_say(subject->call, "  up to %zu joint%s a vertex", skin->influences,
            plural(skin->influences));
    cli_say(subject->call, "  edges stretch by %.1f%% in test poses, most at %s (%.1f%%)",
            100 * skin->stretch, shown(sinew_skeleton_joint_name(subject->skeleton, worst)),
            100 * sinew_inspection_joint(subject->facts, worst)->stretch);
}

static void add_fault(inspected *subject, const char *key, size_t count, const char *what,
                      const char *where) {
    json_object_set_new(json_object_get(subject->call->report, "faults"), key, json_count(count));
    if (count > 0)
        cli_say(subject->call, "  %s: %zu%s", what, count, where);
    subject->fault_count += count > 0;
}

static bool has_islands(const sinew_joint_facts *joint) { return joint->islands > 0; }
static bool is_idle(const sinew_joint_facts *joint) { return joint->idle; }

/* Writes " (a, b, ...)" into `text`, and returns it. */
static const char *name_joints(const inspected *subject, bool (*chosen)(const sinew_joint_facts *),
                               char text[LONGEST_LIST]) {
    const sinew_joint_facts *joint;
    int count = 0, used = 0;
    for (int j = 0; count <= NAMED_JOINTS && (joint = sinew_inspection_joint(subject->facts, j));
         j++)
        if (chosen(joint)) {
            const char *name = count < NAMED_JOINTS
                                   ? shown(sinew_skeleton_joint_name(subject->skeleton, j))
                                   : "...";
            used +=
                snprintf(text + used, LONGEST_LIST - used, "%s%.64s", count++ ? ", " : " (", name);
        }
    snprintf(text + used, LONGEST_LIST - used, ")");
    return text;
}

static void list_faults(inspected *subject, const sinew_skin_facts *skin) {
    const sinew_surface_facts *surface = sinew_inspection_surface(subject->facts);
    char text[LONGEST_LIST];
    json_object_set_new(subject->call->report, "faults", json_object());
    say_heading(subject, "Faults");
    add_fault(subject, "loose_parts", surface->pieces - (surface->pieces > 0), "loose parts", "");
    add_fault(subject, "holes", surface->holes, "holes", "");
    add_fault(subject, "open_edges", surface->open_edges, "open edges", "");
    add_fault(subject, "non_manifold_edges", surface->non_manifold_edges, "non-manifold edges", "");
    add_fault(subject, "degenerate_triangles", surface->degenerate_triangles,
              "degenerate triangles", "");
    add_fault(subject, "duplicate_triangles", surface->duplicate_triangles, "duplicate triangles",
              "");
    add_fault(subject, "flipped_triangles", surface->flipped_triangles, "flipped triangles", "");
    add_fault(subject, "unused_vertices", surface->unused_vertices, "vertices in no triangle", "");
    if (skin) {
        add_fault(subject, "unweighted_vertices", skin->unweighted_vertices,
                  "vertices without weight", "");
        add_fault(subject, "bad_sums", skin->bad_sums, "vertices whose weights do not sum to 1",
                  "");
        add_fault(subject, "split_seams", skin->split_seams, "places where a seam splits", "");
        add_fault(subject, "islands", skin->islands, "islands of influence",
                  name_joints(subject, has_islands, text));
        add_fault(subject, "idle_joints", skin->idle_joints, "joints that move nothing",
                  name_joints(subject, is_idle, text));
    }
    if (subject->fault_count == 0)
        cli_say(subject->call, "  none");
}

static int run(cli_call *call) {
    sinew_character *character = cli_read(call, call->operands[0]);
    sinew_inspection *facts;
    cli_check(call, sinew_inspect(&call->context, character, &facts, &call->error));
    inspected subject = {call, character, sinew_character_skeleton(character), facts, 0};
    list_totals(&subject);
    list_meshes(&subject);
    list_materials(&subject);
    list_joints(&subject);
    list_clips(&subject);
    list_skin(&subject, sinew_inspection_skin(facts));
    list_faults(&subject, sinew_inspection_skin(facts));
    sinew_inspection_destroy(facts);
    sinew_character_destroy(character);
    return CLI_DONE;
}

const cli_command cli_inspect_command = {
    .name = "inspect",
    .summary = "tell what is in a file, and what is wrong with it",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .options = (const cli_option *const[]){cli_read_options, NULL},
    .examples = "sinew inspect hero.glb\n"
                "sinew inspect scan.ply --json\n",
    .run = run};
