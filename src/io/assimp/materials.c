/* Phong materials as metallic-roughness ones, with their textures. */
#include "io/assimp/converter.h"
#include "io/file.h"
#include "io/image.h"
#include "io/number.h"

#include <assimp/material.h>
#include <string.h>

typedef struct material_converter {
    converter *work;
    sn_name_table *images_by_path;
    const struct aiMaterial *source;
} material_converter;

static const char *after_last_separator(const char *path) {
    for (const char *c = path; *c; c++)
        if (*c == '/' || *c == '\\')
            path = c + 1;
    return path;
}

/* An FBX texture is embedded if one of the scene's has its file's name. */
static sn_image fbx_image(const converter *work, const char *path) {
    const char *name = after_last_separator(path);
    for (unsigned t = 0; t < work->scene->mNumTextures; t++) {
        const struct aiTexture *texture = work->scene->mTextures[t];
        bool is_encoded = texture->mHeight == 0 && texture->pcData;
        if (is_encoded && strcmp(after_last_separator(texture->mFilename.data), name) == 0)
            return sn_image_from_bytes(
                work->job, sn_path_stem(work->job, name),
                (sn_bytes){(const uint8_t *)texture->pcData, texture->mWidth});
    }
    return sn_image_from_reference(work->job, work->source, path);
}

static sn_image collada_image(const converter *work, const char *path) {
    int64_t number = -1;
    const char *end = sn_parse_integer(path, &number);
    if (!end || *end || number < 0 || number >= work->notes->image_count) {
        sn_warn(work->job, "left out a texture that names no image of the document");
        return (sn_image){0};
    }
    const struct sn_noted_image *noted = &work->notes->images[number];
    sn_image image = noted->embedded.size > 0
                         ? sn_image_from_bytes(work->job, noted->name, noted->embedded)
                         : sn_image_from_reference(work->job, work->source, noted->reference);
    image.name = noted->name ? noted->name : image.name;
    return image;
}

/* The image of the material's first texture of that type; -1 if there is none to be had. */
static int image_of(material_converter *self, enum aiTextureType type) {
    converter *work = self->work;
    struct aiString path;
    if (aiGetMaterialString(self->source, _AI_MATKEY_TEXTURE_BASE, type, 0, &path) != AI_SUCCESS ||
        path.length == 0)
        return -1;
    int image = sn_name_table_find(self->images_by_path, path.data);
    if (image < 0) {
        image = work->draft.image_count++;
        work->draft.images[image] =
            work->notes ? collada_image(work, path.data) : fbx_image(work, path.data);
        sn_name_table_set(self->images_by_path, path.data, image);
    }
    return work->draft.images[image].file.size > 0 ? image : -1;
}

static float unit_share(float value) { return value > 0 ? sn_min(value, 1) : 0; }

static float number_of(const struct aiMaterial *source, const char *key, unsigned type,
                       unsigned index, float absent) {
    float value;
    bool is_given = aiGetMaterialFloatArray(source, key, type, index, &value, NULL) == AI_SUCCESS;
    return is_given && isfinite(value) ? value : absent;
}

static vec3 color_of(const struct aiMaterial *source, const char *key, unsigned type,
                     unsigned index, vec3 absent) {
    struct aiColor4D c;
    if (aiGetMaterialColor(source, key, type, index, &c) != AI_SUCCESS)
        return absent;
    return (vec3){unit_share(c.r), unit_share(c.g), unit_share(c.b)};
}

static sn_material convert_material(material_converter *self) {
    const struct aiMaterial *source = self->source;
    const vec3 white = {1, 1, 1}, black = {0, 0, 0};
    struct aiString name = {0};
    aiGetMaterialString(source, AI_MATKEY_NAME, &name);
    sn_material material = sn_material_named(sn_assimp_name(self->work, &name));
    int *images = material.images;
    images[SN_BASE_COLOR_MAP] = image_of(self, aiTextureType_DIFFUSE);
    if (images[SN_BASE_COLOR_MAP] < 0)
        images[SN_BASE_COLOR_MAP] = image_of(self, aiTextureType_BASE_COLOR);
    images[SN_NORMAL_MAP] = image_of(self, aiTextureType_NORMALS);
    images[SN_OCCLUSION_MAP] = image_of(self, aiTextureType_AMBIENT_OCCLUSION);
    images[SN_EMISSIVE_MAP] = image_of(self, aiTextureType_EMISSIVE);

    /* In these formats a texture replaces the colour; in glTF it is multiplied by it. */
    vec3 color =
        images[SN_BASE_COLOR_MAP] >= 0 ? white : color_of(source, AI_MATKEY_COLOR_DIFFUSE, white);
    material.emissive =
        images[SN_EMISSIVE_MAP] >= 0 ? white : color_of(source, AI_MATKEY_COLOR_EMISSIVE, black);
    /* Exporters disagree on which way transparency runs, and none means an invisible character. */
    float opacity = unit_share(number_of(source, AI_MATKEY_OPACITY, 1));
    memcpy(material.base_color, (float[]){color.x, color.y, color.z, opacity > 0 ? opacity : 1},
           sizeof material.base_color);
    bool has_cutouts = images[SN_BASE_COLOR_MAP] >= 0 &&
                       aiGetMaterialTextureCount(source, aiTextureType_OPACITY) > 0;
    material.alpha_mode = material.base_color[3] < 1 || has_cutouts ? SN_ALPHA_BLEND : SN_OPAQUE;
    /* The mapping that Blender's FBX exporter uses. */
    material.roughness = 1 - sqrtf(unit_share(number_of(source, AI_MATKEY_SHININESS, 0) / 100));
    material.metallic = unit_share(number_of(source, AI_MATKEY_METALLIC_FACTOR, 0));
    material.double_sided = number_of(source, AI_MATKEY_TWOSIDED, 0) != 0;
    return material;
}

void sn_assimp_convert_materials(converter *work) {
    sinew_character *draft = &work->draft;
    size_t count = work->scene->mNumMaterials;
    material_converter self = {work, sn_name_table_create(work->job), NULL};
    draft->materials = SN_NEW(work->job, sn_material, count);
    draft->images = SN_NEW(work->job, sn_image, count * SN_TEXTURE_SLOT_COUNT);
    for (size_t m = 0; m < count && work->scene->mNumMeshes > 0; m++) {
        self.source = work->scene->mMaterials[m];
        draft->materials[draft->material_count++] = convert_material(&self);
    }
}
