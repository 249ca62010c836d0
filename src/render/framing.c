#include "render/framing.h"

#define STEADYING_SECONDS 0.4f /* the camera follows the mean place over about this long */
#define TILES_A_BODY 6
#define FLOOR_ROOM 0.1f /* below and beside the character, for its shadow; a share of its size */

/* What one frame shows. */
typedef struct extent {
    box3 box;                            /* in model space */
    vec3 place;                          /* what the camera follows */
    box3 seen[SINEW_PREVIEW_MOST_VIEWS]; /* in each view's space, from `place` */
} extent;

static bool box_holds(box3 box, vec3 point) {
    return point.x >= box.low.x && point.y >= box.low.y && point.z >= box.low.z &&
           point.x <= box.high.x && point.y <= box.high.y && point.z <= box.high.z;
}

static void include_point(extent *made, const sn_framing *framing, vec3 point) {
    for (int i = 0; i < framing->view_count; i++)
        made->seen[i] = box3_include(
            made->seen[i], sn_camera_direction(&framing->cameras[i], vec3_sub(point, made->place)));
}

static extent empty_extent(box3 box, vec3 place) {
    extent made = {.box = box, .place = place};
    for (size_t i = 0; i < SN_COUNT(made.seen); i++)
        made.seen[i] = box3_empty();
    return made;
}

/* Joints count where they are drawn, but idle ones, which may lie anywhere, only without a mesh. */
static extent whole_extent(sn_job *job, const sn_stage *stage, const sn_framing *framing,
                           const sn_shot *shot) {
    const sinew_skeleton *skeleton = stage->skeleton;
    SN_ARRAY(vec3) joints = {0};
    for (int j = 0; stage->looks && j < skeleton->joint_count; j++)
        if (!stage->looks[j].idle || shot->body.triangle_count == 0) {
            SN_PUSH(job, joints, shot->world[j].origin);
            if (stage->looks[j].has_tail)
                SN_PUSH(job, joints, affine_point(shot->world[j], stage->looks[j].tail));
        }
    box3 box = shot->body.triangle_count > 0 ? sn_model_bounds(&shot->body)
                                             : box3_around(joints.items, joints.count);
    extent made = empty_extent(box, (vec3){box3_centre(box).x, 0, box3_centre(box).z});
    for (uint32_t v = 0; v < shot->body.vertex_count; v++)
        if (box_holds(box, shot->body.positions[v]))
            include_point(&made, framing, shot->body.positions[v]);
    for (size_t i = 0; i < joints.count; i++)
        include_point(&made, framing, joints.items[i]);
    return made;
}

/* A ball around the joint, or around all that hangs from it if that is as small as a hand. */
static extent close_extent(const sn_stage *stage, const sn_shot *shot, box3 whole) {
    const float small = 0.2f, least = 0.05f, usual = 0.13f; /* shares of the character's size */
    float size = box3_longest_side(whole);
    vec3 centre = shot->world[stage->focus].origin;
    box3 below = {centre, centre};
    for (int j = stage->focus; j < stage->skeleton->joint_count; j++)
        if (j == stage->focus || sn_skeleton_is_ancestor(stage->skeleton, stage->focus, j)) {
            below = box3_include(below, shot->world[j].origin);
            if (stage->skeleton->joints[j].has_tail)
                below = box3_include(below,
                                     affine_point(shot->world[j], stage->skeleton->joints[j].tail));
        }
    float radius = usual * size, across = vec3_length(box3_size(below));
    if (across > 0 && across < small * size) {
        centre = box3_centre(below);
        radius = sn_max(0.7f * across, least * size);
    }
    extent made = empty_extent(whole, centre);
    for (size_t i = 0; i < SN_COUNT(made.seen); i++)
        made.seen[i] = (box3){{-radius, -radius, -radius}, {radius, radius, radius}};
    return made;
}

/* Diffusion with fixed ends: it keeps a steady walk steady, and a loop closed. */
static void steady(vec3 *places, sn_timing timing) {
    const float most_rounds = 2000;
    int rounds = (int)sn_min(2 * sn_square(STEADYING_SECONDS / (float)timing.step), most_rounds);
    for (int round = 0; round < rounds; round++) {
        vec3 before = places[0];
        for (int f = 1; f + 1 < timing.frame_count; f++) {
            vec3 here = places[f];
            places[f] = vec3_lerp(here, vec3_lerp(before, places[f + 1], 0.5f), 0.5f);
            before = here;
        }
    }
}

static box3 seen_in_all(const sn_framing *framing, const extent *extents, int count, int view) {
    box3 all = box3_empty();
    for (int f = 0; f < count; f++) {
        vec3 shift = sn_camera_direction(&framing->cameras[view],
                                         vec3_sub(extents[f].place, framing->places[f]));
        all = box3_include(all, vec3_add(extents[f].seen[view].low, shift));
        all = box3_include(all, vec3_add(extents[f].seen[view].high, shift));
    }
    return all;
}

/* The floor that it stands on at rest, if it moves near that: sinking and floating should show. */
static float settled_level(const sn_stage *stage, float lowest) {
    const float near = 0.1f; /* as a share of its size */
    box3 rest = sn_model_bounds(&stage->rest);
    return fabsf(rest.low.y - lowest) < near * box3_longest_side(rest) ? rest.low.y : lowest;
}

static bool has_floor(const sn_stage *stage, int view) {
    sinew_view from = stage->options->views[view];
    bool motion = stage->options->show == SINEW_SHOW_MOTION;
    return stage->focus < 0 &&
           (from == SINEW_VIEW_THREE_QUARTER || (motion && from == SINEW_VIEW_TOP));
}

static void aim(sn_framing *framing, const sn_stage *stage, const extent *extents, int count) {
    const float clearance = 1.5f; /* of a close-up, in its radii: what is nearer hides it */
    float room = FLOOR_ROOM * box3_longest_side(extents[0].box);
    box3 seen[SINEW_PREVIEW_MOST_VIEWS];
    for (int i = 0; i < framing->view_count; i++) {
        seen[i] = seen_in_all(framing, extents, count, i);
        if (has_floor(stage, i))
            seen[i].high = vec3_add(seen[i].high, (vec3){room, room / 4, 0});
    }
    sn_cameras_fit(framing->cameras, seen, framing->view_count, stage->options->size);
    for (int i = 0; i < framing->view_count; i++) {
        sn_camera *camera = &framing->cameras[i];
        camera->scale *= stage->options->zoom;
        framing->floored[i] = has_floor(stage, i) && framing->floor_tile > 0;
        if (stage->focus >= 0)
            camera->near = -clearance * box3_size(seen[i]).z / 2 * camera->scale;
    }
}

sn_framing sn_framing_find(sn_job *job, const sn_stage *stage, sn_timing timing) {
    sn_framing framing = {.view_count = (int)stage->options->view_count,
                          .places = SN_NEW(job, vec3, timing.frame_count),
                          .floor_level = FLT_MAX};
    for (int i = 0; i < framing.view_count; i++)
        framing.cameras[i] = sn_camera_from(stage->options->views[i]);
    extent *extents = SN_NEW(job, extent, timing.frame_count);
    for (int f = 0; f < timing.frame_count; f++) {
        sn_progress(job, "frame", (float)f / (float)timing.frame_count);
        sn_mark mark = sn_scratch_mark(job);
        sn_shot shot = sn_stage_shoot(job, stage, timing.start + f * timing.step);
        extents[f] = whole_extent(job, stage, &framing, &shot);
        if (stage->focus >= 0)
            extents[f] = close_extent(stage, &shot, extents[f].box);
        framing.places[f] = extents[f].place;
        framing.floor_level = sn_min(framing.floor_level, extents[f].box.low.y);
        sn_release(job, mark);
    }
    if (timing.moving && stage->focus < 0)
        steady(framing.places, timing);
    if (stage->poser)
        framing.floor_level = settled_level(stage, framing.floor_level);
    framing.floor_tile = box3_longest_side(extents[0].box) / TILES_A_BODY;
    aim(&framing, stage, extents, timing.frame_count);
    sn_free(job, extents);
    return framing;
}

sn_camera sn_framing_camera(const sn_framing *framing, int view, int frame) {
    sn_camera camera = framing->cameras[view];
    camera.target = vec3_add(camera.target, framing->places[frame]);
    return camera;
}

sn_floor sn_framing_floor(const sn_framing *framing, int view, int frame) {
    const sn_camera *camera = &framing->cameras[view];
    vec3 place = framing->places[frame];
    float radius = 0.6f * (float)sn_max_int(camera->width, camera->height) / camera->scale;
    return (sn_floor){{place.x, framing->floor_level, place.z},
                      framing->floored[view] ? radius : 0,
                      framing->floor_tile};
}
