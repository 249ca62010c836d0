#include "io/image.h"

#include "io/file.h"
#include "io/text.h"

#include <limits.h>
#include <stb/stb_image.h>
#include <stb/stb_image_write.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_CONVERTED_PIXELS = 8192 * 8192,
    MOST_PIXELS_A_BYTE = 1024, /* beyond what these formats compress to: the header lies */
};

typedef struct image_kind {
    const char *mime_type, *extension, *signature;
    size_t signature_at;
} image_kind;

enum { PNG, JPEG };
static const image_kind KINDS[] = {[PNG] = {"image/png", ".png", "\x89PNG\r\n\x1a\n", 0},
                                   [JPEG] = {"image/jpeg", ".jpg", "\xff\xd8\xff", 0},
                                   {"image/webp", ".webp", "WEBP", 8},
                                   {"image/ktx2", ".ktx2", "\xabKTX 20\xbb", 0}};

static const image_kind *kind_of(sn_bytes file) {
    for (const image_kind *kind = KINDS; kind < KINDS + SN_COUNT(KINDS); kind++) {
        size_t length = strlen(kind->signature);
        if (file.size >= kind->signature_at + length &&
            memcmp(file.data + kind->signature_at, kind->signature, length) == 0)
            return kind;
    }
    return NULL;
}

const char *sn_image_mime_type(sn_bytes file) {
    const image_kind *kind = kind_of(file);
    return kind ? kind->mime_type : NULL;
}

/* stb hands over the whole PNG in one call, and must not be unwound through. */
static void keep_png(void *png, void *data, int size) {
    void *copy = malloc((size_t)size);
    if (copy)
        *(sn_bytes *)png = (sn_bytes){memcpy(copy, data, (size_t)size), (size_t)size};
}

static sn_bytes converted_to_png(sn_job *job, sn_bytes file) {
    int width, height, channels;
    sn_bytes png = {0};
    if (file.size == 0 || file.size > INT_MAX ||
        !stbi_info_from_memory(file.data, (int)file.size, &width, &height, &channels))
        return png;
    int64_t count = llabs((int64_t)width * height); /* a top-down BMP has a negative height */
    if (count == 0 || count > MOST_CONVERTED_PIXELS ||
        count > MOST_PIXELS_A_BYTE * (int64_t)file.size)
        return png;
    stbi_uc *pixels =
        stbi_load_from_memory(file.data, (int)file.size, &width, &height, &channels, 0);
    if (pixels)
        stbi_write_png_to_func(keep_png, &png, width, height, channels, pixels, 0);
    stbi_image_free(pixels);
    if (!png.data)
        return png;
    sn_mark mark = sn_scratch_mark(job);
    sn_defer(job, free, (void *)png.data);
    png.data = SN_CLONE(job, uint8_t, png.data, png.size);
    SN_RELEASE_KEEPING(job, mark, png.data);
    return png;
}

sn_image sn_image_from_bytes(sn_job *job, const char *name, sn_bytes file) {
    const image_kind *kind = kind_of(file);
    if (kind == &KINDS[PNG] || kind == &KINDS[JPEG])
        return (sn_image){name, kind->mime_type, file};
    sn_bytes png = converted_to_png(job, file);
    if (!png.data)
        sn_warn(job, "left out texture '%.160s': it is no readable PNG, JPEG, TGA, BMP, GIF or PSD",
                name ? name : "");
    return (sn_image){name, KINDS[PNG].mime_type, png};
}

sn_image sn_image_from_reference(sn_job *job, const sn_source *from, const char *reference) {
    sn_source found = sn_source_optional(job, from, reference, "texture");
    if (!found.bytes.data)
        return (sn_image){sn_path_stem(job, reference), KINDS[PNG].mime_type, {0}};
    sn_image image = sn_image_from_bytes(job, sn_path_stem(job, found.path), found.bytes);
    if (image.file.data != found.bytes.data)
        sn_free(job, found.bytes.data);
    return image;
}

int sn_image_list_add(sn_job *job, sn_image_list *list, const sn_source *from,
                      const char *reference) {
    sn_progress(job, "read", 1);
    const char *path = sn_source_find(job, from, reference);
    uint32_t key = sn_key_add(job, &list->paths, sn_text_of(path ? path : reference));
    sn_free(job, path);
    if (key == list->numbers.count) {
        sn_image image = sn_image_from_reference(job, from, reference);
        SN_PUSH(job, list->numbers, image.file.size > 0 ? (int)list->images.count : -1);
        if (image.file.size > 0)
            SN_PUSH(job, list->images, image);
    }
    return list->numbers.items[key];
}

const char *sn_image_write(sn_job *job, sn_output *file, const sinew_character *character,
                           int image) {
    const sn_image *written = &character->images[image];
    if (written->file.size == 0)
        return NULL;
    /* The number keeps names apart, also on a file system that ignores letter case. */
    const image_kind *kind = kind_of(written->file);
    sn_text name = sn_text_of(written->name && *written->name ? written->name : "texture");
    sn_output *companion = sn_output_companion(
        file, sn_format(job, "_%d_%.*s%s", image, SN_QUOTE(name), kind ? kind->extension : ".bin"));
    sn_output_bytes(companion, written->file.data, written->file.size);
    sn_output_close(companion);
    return sn_output_name(companion);
}
