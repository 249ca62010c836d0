#include "batch/list.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* With a NUL after its `size` bytes. */
typedef struct list_text {
    char *bytes;
    size_t size;
} list_text;

static list_text read_whole(cli_call *call, const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    list_text text = {0};
    for (size_t room = BUFSIZ; file && !feof(file) && !ferror(file); room *= 2) {
        char *bytes = realloc(text.bytes, room + 1);
        if (!bytes)
            cli_fail(call, "out of memory");
        text.bytes = bytes;
        text.size += fread(bytes + text.size, 1, room - text.size, file);
        bytes[text.size] = '\0';
    }
    if (!file || ferror(file))
        cli_fail(call, "%s: cannot read the list: %s", path, strerror(errno));
    if (file != stdin)
        fclose(file);
    return text;
}

/* Without bytes if the text is not in that encoding. */
static list_text as_utf8(cli_call *call, list_text text, const char *encoding) {
    enum { MOST_GROWTH = 3 };
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return (list_text){0};
    size_t room = MOST_GROWTH * text.size;
    char *start = cli_alloc(call, room + 1, 1), *end = start;
    bool is_done = iconv(converter, &text.bytes, &text.size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    if (is_done)
        return (list_text){start, (size_t)(end - start)};
    free(start);
    return (list_text){0};
}

static bool exists(const char *path) {
    struct stat status;
    return lstat(path, &status) == 0;
}

/* Without the blanks that editors leave, and the quotes of Windows' "Copy as path". */
static char *trimmed(char *line) {
    line += strspn(line, " \t");
    char *end = line + strlen(line);
    while (end > line && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    bool is_quoted = end - line >= 2 && line[0] == '"' && end[-1] == '"';
    end[is_quoted ? -1 : 0] = '\0';
    return line + is_quoted;
}

/* A file that is called just as the line says comes first. */
static void take_line(cli_call *call, char *line, batch_path_fn *take, void *user) {
    line = exists(line) ? line : trimmed(line);
    char *legacy =
        exists(line) ? NULL : as_utf8(call, (list_text){line, strlen(line)}, "CP1252").bytes;
    if (*line)
        take(user, legacy && exists(legacy) ? legacy : line);
    free(legacy);
}

static bool starts_with(list_text text, const char *mark) {
    return text.size >= strlen(mark) && memcmp(text.bytes, mark, strlen(mark)) == 0;
}

void batch_read_list(cli_call *call, const char *path, batch_path_fn *take, void *user) {
    static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf";
    list_text text = read_whole(call, path);
    if (starts_with(text, "\xff\xfe") || starts_with(text, "\xfe\xff")) {
        char *wide = text.bytes;
        text = as_utf8(call, text, "UTF-16");
        free(wide);
        if (!text.bytes)
            cli_fail(call, "%s: the list begins as UTF-16, but is cut off or damaged", path);
    }
    /* Paths end with NUL if the list has any, and otherwise with their lines. */
    if (text.size > 0 && strlen(text.bytes) < text.size) {
        for (const char *at = text.bytes; at < text.bytes + text.size; at += strlen(at) + 1)
            if (*at)
                take(user, at);
    } else if (text.size > 0) {
        char *rest, *start = text.bytes +
                             (starts_with(text, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0);
        for (char *line = strtok_r(start, "\r\n", &rest); line;
             line = strtok_r(NULL, "\r\n", &rest))
            take_line(call, line, take, user);
    }
    free(text.bytes);
}
