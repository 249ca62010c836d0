#include "io/mesh/mtl.h"

#include "io/image.h"
#include "io/name_table.h"

typedef struct mtl_writer {
    sn_job *job;
    const sinew_character *character;
    sn_output *obj, *library;
    const char **image_files; /* once they are written */
} mtl_writer;

static void write_numbers(sn_output *library, const char *keyword, const float *values,
                          size_t count) {
    sn_output_format(library, "%s ", keyword);
    sn_output_floats(library, values, count);
    sn_output_text(library, "\n");
}

static void write_map(const mtl_writer *mtl, const char *keyword, int image) {
    if (image >= 0 && !mtl->image_files[image])
        mtl->image_files[image] = sn_image_write(mtl->job, mtl->obj, mtl->character, image);
    if (image >= 0 && mtl->image_files[image])
        sn_output_format(mtl->library, "%s %s\n", keyword, mtl->image_files[image]);
}

static void write_material(const mtl_writer *mtl, const sn_material *material, const char *name) {
    sn_output *library = mtl->library;
    vec3 glow = material->emissive;
    bool is_opaque = material->alpha_mode == SN_OPAQUE;
    sn_output_format(library, "\nnewmtl %s\n", name);
    write_numbers(library, "Kd", material->base_color, 3);
    write_numbers(library, "Ke", (float[]){glow.x, glow.y, glow.z}, 3);
    write_numbers(library, "d", (float[]){is_opaque ? 1 : material->base_color[3]}, 1);
    write_numbers(library, "Ns", (float[]){1000 * sn_square(1 - material->roughness)}, 1);
    write_numbers(library, "Pr", &material->roughness, 1);
    write_numbers(library, "Pm", &material->metallic, 1);
    write_map(mtl, "map_Kd", material->images[SN_BASE_COLOR_MAP]);
    write_map(mtl, "map_d", is_opaque ? -1 : material->images[SN_BASE_COLOR_MAP]);
    write_map(mtl, "map_Ke", material->images[SN_EMISSIVE_MAP]);
    write_map(mtl, "map_Bump", material->images[SN_NORMAL_MAP]);
}

const char **sn_write_materials(sn_job *job, const sinew_character *character, sn_output *obj) {
    const char **names = SN_NEW(job, const char *, character->material_count);
    if (character->material_count == 0)
        return names;
    mtl_writer mtl = {job, character, obj, sn_output_companion(obj, ".mtl"),
                      SN_NEW(job, const char *, character->image_count)};
    sn_output_format(obj, "mtllib %s\n", sn_output_name(mtl.library));
    sn_output_text(mtl.library, "# Written by sinew\n");
    /* Faces name their material, so no two may be called the same. */
    sn_name_table *taken = sn_name_table_create(job);
    sn_name_table_claim(taken, SN_NO_MATERIAL);
    for (int m = 0; m < character->material_count; m++) {
        const char *own = character->materials[m].name;
        names[m] =
            sn_name_table_claim(taken, sn_text_word(job, own && *own ? own : "material", "#\\"));
        write_material(&mtl, &character->materials[m], names[m]);
    }
    return names;
}
