#include "io/signature.h"

#include "io/mesh/mesh_formats.h"
#include "io/scanner.h"

#include <string.h>

enum { HEAD_BYTES = 1 << 14 };

typedef struct known_start {
    const char *start;
    sn_signature signature;
} known_start;

static const known_start MAGIC_BYTES[] = {
    {"glTF", {".glb", true, NULL}},
    {"Kaydara FBX Binary", {".fbx", true, NULL}},
    {"; FBX", {".fbx", true, NULL}},
    {"version https://git-lfs", {.foreign = "a Git LFS pointer (run 'git lfs pull')"}},
    {"PK\x03\x04", {.foreign = "a ZIP archive"}},
    {"Rar!\x1a", {.foreign = "a RAR archive"}},
    {"7z\xbc\xaf", {.foreign = "a 7-Zip archive"}},
    {"\x1f\x8b\x08", {.foreign = "gzip-compressed data"}},
    {"BLENDER-v", {.foreign = "a Blender file"}},
    {"\x89PNG", {.foreign = "a PNG picture"}},
    {"\xff\xd8\xff", {.foreign = "a JPEG picture"}}};

static const known_start FIRST_WORDS[] = {
    {"ply", {".ply", true, NULL}},     {"hierarchy", {".bvh", true, NULL}},
    {"solid", {".stl", false, NULL}},  {"v", {".obj", false, NULL}},
    {"o", {".obj", false, NULL}},      {"g", {".obj", false, NULL}},
    {"mtllib", {".obj", false, NULL}}, {"usemtl", {".obj", false, NULL}}};

static sn_signature markup_signature(const char *text) {
    if (strstr(text, "<COLLADA"))
        return (sn_signature){".dae", true, NULL};
    bool is_page = strstr(text, "<html") || strstr(text, "<HTML");
    return (sn_signature){.foreign = is_page ? "a web page" : NULL};
}

static sn_signature text_signature(sn_job *job, sn_text head) {
    sn_scanner scanner = sn_scanner_of(job, head, '#');
    sn_scan_skip_space(&scanner);
    sn_text word = sn_scan_word(&scanner);
    for (size_t i = 0; i < SN_COUNT(FIRST_WORDS); i++)
        if (sn_text_is(word, FIRST_WORDS[i].start))
            return FIRST_WORDS[i].signature;
    size_t prefix = strspn(word.start, "STCN4stcn");
    if (word.length == prefix + 3 && sn_text_is((sn_text){word.start + prefix, 3}, "off"))
        return (sn_signature){".off", true, NULL};
    if (word.start[0] == '{')
        return (sn_signature){strstr(word.start, "\"asset\"") ? ".gltf" : ".json",
                              strstr(word.start, "\"asset\"") != NULL, NULL};
    return word.start[0] == '<' ? markup_signature(word.start) : (sn_signature){0};
}

sn_signature sn_signature_of(sn_job *job, sn_bytes bytes) {
    if (sn_is_binary_stl(bytes))
        return (sn_signature){".stl", true, NULL};
    for (size_t i = 0; i < SN_COUNT(MAGIC_BYTES); i++) {
        const char *magic = MAGIC_BYTES[i].start;
        if (strncmp((const char *)bytes.data, magic, strlen(magic)) == 0)
            return MAGIC_BYTES[i].signature;
    }
    sn_mark mark = sn_scratch_mark(job);
    size_t size = bytes.size < HEAD_BYTES ? bytes.size : HEAD_BYTES;
    sn_bytes head = {memcpy(sn_alloc(job, size + 1, 1), bytes.data, size), size};
    sn_signature signature = text_signature(job, sn_text_decode(job, head));
    sn_release(job, mark);
    return signature;
}
