#include "render/model.h"

#include "render/color.h"
#include <string.h>

enum { CLAY = 0xd3d0cb };

/* Each face is turned to agree with those before it, so that flipped ones do not cancel out. */
static void estimate_normals(const sn_figure *figure, const sn_figure_part *part, vec3 *normals) {
    for (size_t t = part->first; t < (size_t)part->first + part->count; t++) {
        const uint32_t *corners = &figure->triangles[3 * t];
        vec3 face = sn_triangle_normal(figure->positions[corners[0]], figure->positions[corners[1]],
                                       figure->positions[corners[2]]);
        for (int c = 0; c < 3; c++) {
            vec3 *sum = &normals[corners[c]];
            *sum = vec3_add_scaled(*sum, face, vec3_dot(*sum, face) < 0 ? -1.f : 1.f);
        }
    }
}

vec3 *sn_model_normals(sn_job *job, const sinew_character *character, const sn_figure *figure) {
    vec3 *normals = sn_figure_normals(job, character, figure, NULL);
    for (int s = 0; s < figure->span_count; s++) {
        const sn_figure_span *span = &figure->spans[s];
        if (!sn_span_vertices(character, span)->normals)
            memset(&normals[span->first], 0, span->count * sizeof *normals);
    }
    for (int p = 0; p < figure->part_count; p++)
        if (!sn_span_vertices(character, &figure->spans[figure->parts[p].span])->normals)
            estimate_normals(figure, &figure->parts[p], normals);
    return normals;
}

sn_model sn_model_of(sn_job *job, const sinew_character *character, const sn_figure *figure) {
    sn_model model = {.vertex_count = figure->vertex_count,
                      .triangle_count = figure->triangle_count,
                      .positions = figure->positions,
                      .normals = sn_model_normals(job, character, figure),
                      .triangles = figure->triangles,
                      .colors = SN_NEW(job, vec3, figure->vertex_count)};
    for (uint32_t v = 0; v < model.vertex_count; v++)
        model.colors[v] = sn_color(CLAY);
    return model;
}

/* One a material. */
static const sn_finish *finishes_of(sn_job *job, const sinew_character *character) {
    sn_finish *finishes = SN_NEW(job, sn_finish, character->material_count);
    const sn_texture **textures = SN_NEW(job, const sn_texture *, character->image_count);
    bool *decoded = SN_NEW(job, bool, character->image_count);
    for (int m = 0; m < character->material_count; m++) {
        const sn_material *material = &character->materials[m];
        const float *color = material->base_color;
        int image = material->images[SN_BASE_COLOR_MAP];
        if (image >= 0 && !decoded[image]) {
            textures[image] = sn_texture_decode(job, &character->images[image]);
            decoded[image] = true;
        }
        finishes[m].color = (vec3){color[0], color[1], color[2]};
        finishes[m].texture = image >= 0 ? textures[image] : NULL;
        finishes[m].cut_out = finishes[m].texture && material->alpha_mode != SN_OPAQUE;
    }
    return finishes;
}

static const sn_attribute *attribute_of(const sn_vertices *vertices, const char *name, int width) {
    const sn_attribute *attribute = sn_vertices_attribute(vertices, name);
    return attribute && attribute->width >= width ? attribute : NULL;
}

static bool same_color(vec3 a, vec3 b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

static void dress_span(sn_model *model, const sn_vertices *vertices, const sn_figure_span *span) {
    const sn_attribute *colors = attribute_of(vertices, "COLOR_0", 3);
    const sn_attribute *uvs = attribute_of(vertices, "TEXCOORD_0", 2);
    for (size_t v = 0; v < span->count; v++) {
        const float *color = colors ? &colors->values[v * colors->width] : (float[]){1, 1, 1};
        model->colors[span->first + v] = (vec3){color[0], color[1], color[2]};
        if (uvs)
            model->uvs[span->first + v] =
                (sn_uv){uvs->values[v * uvs->width], uvs->values[v * uvs->width + 1]};
    }
}

void sn_model_dress(sn_job *job, sn_model *model, const sinew_character *character,
                    const sn_figure *figure) {
    const sn_finish *finishes = finishes_of(job, character);
    model->uvs = SN_NEW(job, sn_uv, model->vertex_count);
    model->finishes = SN_NEW(job, const sn_finish *, model->triangle_count);
    for (int s = 0; s < figure->span_count; s++)
        dress_span(model, sn_span_vertices(character, &figure->spans[s]), &figure->spans[s]);

    sn_finish *clay = SN_NEW(job, sn_finish, 1);
    clay->color = sn_color(CLAY);
    for (int p = 0; p < figure->part_count; p++) {
        const sn_figure_part *part = &figure->parts[p];
        const sn_figure_span *span = &figure->spans[part->span];
        const sn_mesh *mesh = &character->meshes[character->nodes[span->node].mesh];
        int material = mesh->primitives[part->primitive].material;
        bool coloured = attribute_of(sn_span_vertices(character, span), "COLOR_0", 3);
        const sn_finish *finish = material >= 0 ? &finishes[material] : NULL;
        if (!coloured &&
            (!finish || (!finish->texture && same_color(finish->color, (vec3){1, 1, 1}))))
            finish = clay; /* plain white would vanish into the background */
        for (uint32_t t = 0; t < part->count; t++)
            model->finishes[part->first + t] = finish;
    }
}

static float blend(float a, float b, float c, sn_spot spot) {
    return a + (b - a) * spot.second + (c - a) * spot.third;
}

static vec3 blend_colors(vec3 a, vec3 b, vec3 c, sn_spot spot) {
    return (vec3){blend(a.x, b.x, c.x, spot), blend(a.y, b.y, c.y, spot),
                  blend(a.z, b.z, c.z, spot)};
}

static vec3 tinted(vec3 color, sn_tint a, sn_tint b, sn_tint c, sn_spot spot) {
    return vec3_add_scaled(blend_colors(a.color, b.color, c.color, spot), color,
                           1 - blend(a.cover, b.cover, c.cover, spot));
}

static sn_uv uv_at(const sn_model *model, sn_spot spot) {
    const uint32_t *corners = &model->triangles[3 * (size_t)spot.triangle];
    sn_uv a = model->uvs[corners[0]], b = model->uvs[corners[1]], c = model->uvs[corners[2]];
    return (sn_uv){blend(a.u, b.u, c.u, spot), blend(a.v, b.v, c.v, spot)};
}

/* Blue through green and yellow to red, as weight painting has it; grey for no weight at all. */
static vec3 heat_color(float heat) {
    static const uint32_t ramp[] = {0x3b5bdb, 0x22b8cf, 0x51cf66, 0xffd43b, 0xe8352e};
    const float faintest = 0.02f;
    const int last = SN_COUNT(ramp) - 1;
    float place = sn_clamp(heat, 0, 1) * (float)last;
    int step = sn_min_int((int)place, last - 1);
    vec3 color = vec3_lerp(sn_color(ramp[step]), sn_color(ramp[step + 1]), place - (float)step);
    return vec3_lerp(sn_color(CLAY), color, sn_smoothstep(0, faintest, heat));
}

static vec3 commonest_color(vec3 a, vec3 b, vec3 c, sn_spot spot) {
    float first = 1 - spot.second - spot.third;
    float of_a = first + (same_color(a, b) ? spot.second : 0) + (same_color(a, c) ? spot.third : 0);
    float of_b = spot.second + (same_color(b, c) ? spot.third : 0);
    return of_a >= of_b && of_a >= spot.third ? a : of_b >= spot.third ? b : c;
}

vec3 sn_model_color(const sn_model *model, sn_spot spot) {
    const uint32_t *corners = &model->triangles[3 * (size_t)spot.triangle];
    if (model->heat)
        return heat_color(
            blend(model->heat[corners[0]], model->heat[corners[1]], model->heat[corners[2]], spot));
    vec3 a = model->colors[corners[0]], b = model->colors[corners[1]],
         c = model->colors[corners[2]];
    if (model->hard_colors)
        return commonest_color(a, b, c, spot);
    vec3 color = blend_colors(a, b, c, spot);
    const sn_finish *finish = model->finishes ? model->finishes[spot.triangle] : NULL;
    if (finish)
        color = vec3_mul(color, finish->color);
    if (finish && finish->texture)
        color = vec3_mul(color, sn_texture_color(finish->texture, uv_at(model, spot)));
    const sn_tint *tints = model->tints;
    return tints ? tinted(color, tints[corners[0]], tints[corners[1]], tints[corners[2]], spot)
                 : color;
}

bool sn_model_has_hole(const sn_model *model, sn_spot spot) {
    const sn_finish *finish = model->finishes ? model->finishes[spot.triangle] : NULL;
    return finish && finish->cut_out &&
           sn_texture_alpha(finish->texture, uv_at(model, spot)) < 0.5f;
}

static double area_of(const sn_model *model, size_t triangle) {
    const uint32_t *corners = &model->triangles[3 * triangle];
    return vec3_length(sn_triangle_normal(
        model->positions[corners[0]], model->positions[corners[1]], model->positions[corners[2]]));
}

box3 sn_model_bounds(const sn_model *model) {
    const double farthest = 10; /* in mean distances from the middle; a body reaches 2 to 4 */
    size_t corner_count = 3 * (size_t)model->triangle_count;
    double total = 0, sum[3] = {0}, spread = 0;
    for (size_t c = 0; c < corner_count; c++) {
        double area = area_of(model, c / 3);
        total += area;
        for (int axis = 0; axis < 3; axis++)
            sum[axis] += area * vec3_at(model->positions[model->triangles[c]], axis);
    }
    if (!(total > 0 && total < FLT_MAX))
        return box3_around(model->positions, model->vertex_count);
    vec3 middle = {(float)(sum[0] / total), (float)(sum[1] / total), (float)(sum[2] / total)};
    for (size_t c = 0; c < corner_count; c++)
        spread += area_of(model, c / 3) / total *
                  vec3_distance(model->positions[model->triangles[c]], middle);
    box3 box = box3_empty();
    for (size_t c = 0; c < corner_count; c++)
        if (vec3_distance(model->positions[model->triangles[c]], middle) <= farthest * spread)
            box = box3_include(box, model->positions[model->triangles[c]]);
    return box;
}
