#include "render/picture.h"

#include <stb/stb_image_write.h>
#include <string.h>

enum { LONGEST_SIDE = 65535 /* a GIF's */, MOST_PIXELS = 100000000 };

sn_picture sn_picture_create(sn_job *job, int width, int height) {
    if (width > LONGEST_SIDE || height > LONGEST_SIDE || (int64_t)width * height > MOST_PIXELS)
        sn_fail(job, SINEW_ERROR_LIMIT,
                "the picture would be %d x %d; the limits are %d a side and %d pixels in all",
                width, height, LONGEST_SIDE, MOST_PIXELS);
    return (sn_picture){width, height, SN_NEW(job, uint8_t, 3 * (size_t)width * height)};
}

typedef struct png_sink {
    uint8_t *bytes;
    size_t size, capacity;
} png_sink;

/* stb hands over the whole file at once. */
static void keep_png(void *context, void *bytes, int size) {
    png_sink *sink = context;
    if ((size_t)size <= sink->capacity) {
        memcpy(sink->bytes, bytes, size);
        sink->size = size;
    }
}

sn_bytes sn_picture_png(sn_job *job, const sn_picture *picture) {
    /* At worst, deflate takes nine bits for each byte of the rows and their filters. */
    size_t raw = (3 * (size_t)picture->width + 1) * picture->height;
    png_sink sink = {.capacity = raw + raw / 8 + 1024};
    sink.bytes = SN_NEW(job, uint8_t, sink.capacity);
    stbi_write_png_to_func(keep_png, &sink, picture->width, picture->height, 3, picture->pixels, 0);
    if (sink.size == 0)
        sn_fail(job, SINEW_ERROR_MEMORY, "out of memory while compressing the picture");
    return (sn_bytes){sink.bytes, sink.size};
}
