/* Text encodings and names. Nothing here depends on the locale. */
#ifndef SN_IO_TEXT_H
#define SN_IO_TEXT_H

#include "base/job.h"
#include "model/material.h"

/* A stretch of text, not terminated. */
typedef struct sn_text {
    const char *start;
    size_t length;
} sn_text;

/* The arguments for a "%.*s" that quotes a text in a message, cut short if it is long. */
#define SN_QUOTE(text) sn_text_quoted_length(text), (text).start
int sn_text_quoted_length(sn_text text);

/* A file's text without its byte-order mark, and with a NUL after it, as `bytes` must have too.
   UTF-16 and UTF-32, marked or not, become UTF-8; anything else is not copied. */
sn_text sn_text_decode(sn_job *job, sn_bytes bytes);

/* A terminated, valid UTF-8 copy. Each byte that is not UTF-8 is taken as Windows-1252, which keeps
   the names of any one code page apart, and lets a stray byte spoil nothing else. */
char *sn_text_name(sn_job *job, sn_text text);
/* The same, but the text itself if that is valid. */
sn_text sn_text_as_utf8(sn_job *job, sn_text text);

/* A copy of a name that cannot break a line-based format: control characters, line separators,
   white space and the ASCII characters in `reserved` become '_'. Never empty; accepts NULL. */
char *sn_text_word(sn_job *job, const char *name, const char *reserved);

sn_text sn_text_of(const char *terminated);
/* A terminated copy of the bytes as they are. */
char *sn_text_copy(sn_job *job, sn_text text);

static inline char sn_lower(char c) { return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c; }

/* Whether the text is `keyword`, in any letter case. */
static inline bool sn_text_is(sn_text text, const char *keyword) {
    for (size_t i = 0; i < text.length; i++)
        if (!keyword[i] || sn_lower(text.start[i]) != sn_lower(keyword[i]))
            return false;
    return !keyword[text.length];
}

#endif
