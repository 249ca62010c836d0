#include "io/scanner.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Halfway from the largest float to the next power of two; anything less rounds to a float. */
static const double FLOAT_BOUND = 0x1.ffffffp127;

sn_scanner sn_scanner_of(sn_job *job, sn_text text, char comment) {
    /* DOS ended a text with Ctrl-Z, and some programs pad with NULs. */
    const char *end = text.start + text.length;
    while (end > text.start && (end[-1] == '\0' || end[-1] == '\x1a'))
        end--;
    return (sn_scanner){job, text.start, text.start, end, comment};
}

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
static const char *past_line_end(const char *at) {
    return at + 1 + (at[0] == '\r' && at[1] == '\n');
}

/* The start of the next line if a backslash at `at` continues this one; otherwise NULL. */
static const char *continuation(const char *at) {
    if (*at != '\\')
        return NULL;
    do
        at++;
    while (is_blank(*at));
    return is_line_end(*at) ? past_line_end(at) : NULL;
}

size_t sn_scan_line_number(const sn_scanner *scanner) {
    size_t line = 1;
    for (const char *at = scanner->start; at < scanner->at; at++)
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
    return line;
}

void sn_scan_fail(const sn_scanner *scanner, const char *format, ...) {
    sinew_error cause;
    va_list values;
    va_start(values, format);
    vsnprintf(cause.message, sizeof cause.message, format, values);
    va_end(values);
    sn_fail(scanner->job, SINEW_ERROR_FORMAT, "line %zu: %s", sn_scan_line_number(scanner),
            cause.message);
}

bool sn_scan_has_word(sn_scanner *scanner) {
    const char *at = scanner->at;
    for (const char *next = at; next; next = continuation(at))
        for (at = next; is_blank(*at);)
            at++;
    scanner->at = at;
    return at < scanner->end && !is_line_end(*at) && (*at != scanner->comment || !*at);
}

bool sn_scan_next_line(sn_scanner *scanner) {
    const char *at = scanner->at;
    while (at < scanner->end && !is_line_end(*at))
        at += 1 + strcspn(at + 1, "\n\r");
    scanner->at = at < scanner->end ? past_line_end(at) : scanner->end;
    return scanner->at < scanner->end;
}

bool sn_scan_skip_space(sn_scanner *scanner) {
    while (!sn_scan_has_word(scanner))
        if (!sn_scan_next_line(scanner))
            return false;
    return true;
}

sn_text sn_scan_word(sn_scanner *scanner) {
    if (!sn_scan_has_word(scanner))
        return (sn_text){scanner->at, 0};
    const char *start = scanner->at, *at = start;
    while (at < scanner->end && !is_blank(*at) && !is_line_end(*at) && !continuation(at))
        at++;
    scanner->at = at;
    return (sn_text){start, (size_t)(at - start)};
}

bool sn_scan_keyword(sn_scanner *scanner, const char *keyword) {
    const char *before = scanner->at;
    if (sn_text_is(sn_scan_word(scanner), keyword))
        return true;
    scanner->at = before;
    return false;
}

sn_text sn_scan_rest(sn_scanner *scanner) {
    sn_scan_has_word(scanner);
    const char *start = scanner->at, *end = start;
    while (end < scanner->end && !is_line_end(*end))
        end++;
    scanner->at = end;
    while (end > start && (is_blank(end[-1]) || end[-1] == '\0'))
        end--;
    return (sn_text){start, (size_t)(end - start)};
}

/* As C libraries print them: "-nan(ind)", "Infinity", "1.#QNAN". */
static bool is_not_finite(sn_text word) {
    size_t sign = word.start[0] == '-' || word.start[0] == '+';
    sn_text head = {word.start + sign, 3};
    return word.length >= sign + 3 &&
           (sn_text_is(head, "nan") || sn_text_is(head, "inf") || sn_text_is(head, "1.#"));
}

static const char *likely_cause(sn_text word) {
    double value;
    const char *end = sn_parse_number(word.start, &value);
    for (size_t i = 0; i + 1 < word.length; i++)
        if (word.start[i] == '\xc2' && word.start[i + 1] == '\xa0')
            return ", with a no-break space in it";
    if (is_not_finite(word))
        return ", which is not a finite number";
    if (end && end[0] == ',' && sn_digit(end[1]) <= 9)
        return ": a comma is neither a decimal point nor a separator here";
    if (end == word.start + word.length && !(fabs(value) < FLOAT_BOUND))
        return ", which is too large";
    return "";
}

void sn_scan_expected(sn_scanner *scanner, const char *what) {
    sn_text word = sn_scan_word(scanner);
    sn_scanner ahead = *scanner;
    if (word.length == 0)
        sn_scan_fail(scanner, "expected %s, but the %s", what,
                     sn_scan_skip_space(&ahead) ? "line ends" : "file ends; is it cut off?");
    for (size_t i = 0; i < word.length; i++)
        if ((unsigned char)word.start[i] < ' ' || sn_text_quoted_length(word) == 0)
            sn_scan_fail(scanner, "expected %s, but found bytes that are not text", what);
    sn_scan_fail(scanner, "expected %s, but found '%.*s'%s", what, SN_QUOTE(word),
                 likely_cause(word));
}

/* Nearly every number follows one space, which is worth a short cut. */
static const char *next_word(sn_scanner *scanner) {
    if (scanner->at[0] == ' ' && !sn_ends_number(scanner->at[1]))
        return scanner->at + 1;
    sn_scan_has_word(scanner);
    return scanner->at;
}

static bool ends_here(const sn_scanner *scanner, const char *end) {
    return end && (sn_ends_number(*end) || (*end == scanner->comment && end[-1] != '.'));
}

static inline bool try_number(sn_scanner *scanner, double *value) {
    const char *end = sn_parse_number(next_word(scanner), value);
    if (!ends_here(scanner, end) || !(fabs(*value) < FLOAT_BOUND))
        return false;
    scanner->at = end;
    return true;
}

bool sn_scan_try_float(sn_scanner *scanner, float *value) {
    double wide;
    if (!try_number(scanner, &wide))
        return false;
    *value = (float)wide;
    return true;
}

double sn_scan_double(sn_scanner *scanner, const char *what) {
    double value;
    if (!try_number(scanner, &value))
        sn_scan_expected(scanner, what);
    return value;
}

float sn_scan_float(sn_scanner *scanner, const char *what) {
    return (float)sn_scan_double(scanner, what);
}

vec3 sn_scan_vec3(sn_scanner *scanner, const char *what) {
    float x = sn_scan_float(scanner, what), y = sn_scan_float(scanner, what);
    return (vec3){x, y, sn_scan_float(scanner, what)};
}

int64_t sn_scan_integer(sn_scanner *scanner, const char *what) {
    int64_t value = 0;
    const char *end = sn_parse_integer(next_word(scanner), &value);
    if (!ends_here(scanner, end))
        sn_scan_expected(scanner, what);
    scanner->at = end;
    return value;
}
