/* Scenes. A root stays in the scenes that its node was in; new ones join the default scene. */
#include "io/gltf/writer.h"

typedef struct scene_writer {
    gltf_writer *writer;
    /* The roots, as nodes plus one, in one list for each of the source's roots and a last list. */
    int *first_root, *next_root;
    int *listed_in; /* by node: the last scene that listed it, plus one */
} scene_writer;

static size_t index_at(const json_t *array, size_t at) {
    return (size_t)json_number_value(json_array_get(array, at));
}

/* For each of the source's nodes, its parent there plus one. The reader has checked the indices. */
static int *source_parents(const gltf_writer *writer) {
    int *parents = SN_NEW(writer->job, int, writer->nodes.origin_count);
    for (int n = 0; n < writer->nodes.origin_count; n++) {
        const json_t *children =
            json_object_get(sn_gltf_source(writer->source, "nodes", n), "children");
        for (size_t c = 0; c < json_array_size(children); c++)
            parents[index_at(children, c)] = n + 1;
    }
    return parents;
}

static scene_writer sort_roots(gltf_writer *writer, bool has_scenes) {
    const gltf_order *order = &writer->nodes;
    scene_writer work = {writer, SN_NEW(writer->job, int, order->origin_count + 1),
                         SN_NEW(writer->job, int, writer->draft.node_count),
                         SN_NEW(writer->job, int, writer->draft.node_count)};
    const int *parents = source_parents(writer);
    for (int place = order->length - 1; place >= 0; place--) {
        int n = order->items[place];
        if (n < 0 || writer->draft.nodes[n].parent >= 0)
            continue;
        int list = writer->draft.nodes[n].origin;
        if (list < 0 || list >= order->origin_count || !has_scenes)
            list = order->origin_count;
        while (list < order->origin_count && parents[list] > 0)
            list = parents[list] - 1;
        work.next_root[n] = work.first_root[list];
        work.first_root[list] = n + 1;
    }
    return work;
}

static void list_root_of(scene_writer *work, int scene, int node) {
    const sinew_character *draft = &work->writer->draft;
    while (draft->nodes[node].parent >= 0)
        node = draft->nodes[node].parent;
    if (work->listed_in[node] != scene + 1)
        sn_put_integer(&work->writer->json, NULL, work->writer->nodes.places[node]);
    work->listed_in[node] = scene + 1;
}

static void list_roots(scene_writer *work, int scene, size_t list) {
    const sinew_character *draft = &work->writer->draft;
    for (int root = work->first_root[list]; root > 0; root = work->next_root[root - 1]) {
        int skin = draft->nodes[root - 1].skin;
        if (skin >= 0)
            list_root_of(work, scene, draft->skins[skin].joints[0]);
        list_root_of(work, scene, root - 1);
    }
}

void sn_gltf_put_scenes(gltf_writer *writer) {
    sn_json_writer *json = &writer->json;
    int count = (int)json_array_size(json_object_get(writer->source, "scenes"));
    int shown = (int)json_number_value(json_object_get(writer->source, "scene"));
    scene_writer work = sort_roots(writer, count > 0);
    sn_put_integer(json, "scene", shown);
    sn_put_array(json, "scenes");
    for (int s = 0; s < sn_max_int(count, 1); s++) {
        json_t *source = sn_gltf_source(writer->source, "scenes", s);
        const json_t *roots = json_object_get(source, "nodes");
        sn_put_object(json, NULL);
        SN_PUT_MEMBERS_BUT(json, source, "nodes");
        sn_put_array(json, "nodes");
        for (size_t r = 0; r < json_array_size(roots); r++)
            list_roots(&work, s, index_at(roots, r));
        if (s == shown)
            list_roots(&work, s, writer->nodes.origin_count);
        sn_put_end_or_drop(json);
        sn_put_end(json);
    }
    sn_put_end(json);
}
