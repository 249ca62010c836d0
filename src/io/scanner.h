/*
 * Reads text by lines and words. Lines end with LF, CRLF or CR, and a backslash at the end of one
 * continues it. Nothing but sn_scan_next_line() and sn_scan_skip_space() leaves the current line.
 */
#ifndef SN_IO_SCANNER_H
#define SN_IO_SCANNER_H

#include "base/vec3.h"
#include "io/number.h"
#include "io/text.h"

/* Copy it, or just `at`, to come back to a place. */
typedef struct sn_scanner {
    sn_job *job;
    const char *start, *at, *end;
    char comment; /* where a word would start, this ends the line; 0: the format has none */
} sn_scanner;

/* `text` is as sn_text_decode() gives it. */
sn_scanner sn_scanner_of(sn_job *job, sn_text text, char comment);

/* Fails with SINEW_ERROR_FORMAT and "line N: " before the message. */
_Noreturn void sn_scan_fail(const sn_scanner *scanner, const char *format, ...) SN_PRINTF(2);
/* Fails with "expected `what`", and says what stands there instead. */
_Noreturn void sn_scan_expected(sn_scanner *scanner, const char *what);
/* From 1. Counts from the start of the text, so it is for messages only. */
size_t sn_scan_line_number(const sn_scanner *scanner);

/* Skips blanks, and says whether the line has another word. */
bool sn_scan_has_word(sn_scanner *scanner);
/* Skips the rest of the line and its end. False at the end of the text. */
bool sn_scan_next_line(sn_scanner *scanner);
/* Skips blanks, comments and line ends up to the next word. False if there is none. */
bool sn_scan_skip_space(sn_scanner *scanner);

/* The line's next word; empty if there is none. */
sn_text sn_scan_word(sn_scanner *scanner);
/* Takes the line's next word if it is `keyword`, in any letter case. */
bool sn_scan_keyword(sn_scanner *scanner, const char *keyword);
/* The rest of the line, comment characters too, without the blanks around it or NULs after it. */
sn_text sn_scan_rest(sn_scanner *scanner);

/* The line's next word must be a finite number, or a whole one. `what` is for the message, such as
   "a coordinate", which names NaN, a decimal comma or a cut-off file as the cause. */
double sn_scan_double(sn_scanner *scanner, const char *what);
float sn_scan_float(sn_scanner *scanner, const char *what);
vec3 sn_scan_vec3(sn_scanner *scanner, const char *what);
int64_t sn_scan_integer(sn_scanner *scanner, const char *what);
/* Takes the line's next word if it is a number that a float can hold. */
bool sn_scan_try_float(sn_scanner *scanner, float *value);

/* White space, a control character, or the backslash that may continue a line. */
static inline bool sn_ends_number(char c) { return (unsigned char)c <= ' ' || c == '\\'; }

#endif
