#include "io/text.h"

#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xfffd, LONGEST_QUOTE = 60 };

sn_text sn_text_of(const char *terminated) { return (sn_text){terminated, strlen(terminated)}; }

char *sn_text_copy(sn_job *job, sn_text text) {
    return memcpy(sn_alloc(job, text.length + 1, 1), text.start, text.length);
}

static size_t put_utf8(char *out, uint32_t code) {
    static const uint8_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(lead[length] | code);
    return length;
}

static bool is_character(uint32_t code) {
    return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

/* The length of the well-formed sequence at `at`, or 0. */
static size_t get_utf8(const char *at, size_t room, uint32_t *code) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint8_t lead = (uint8_t)*at;
    *code = lead;
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc0 || lead > 0xf4 || length > room)
        return 0;
    *code &= 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (at[i] & 0x3f);
    }
    return *code >= least[length] && is_character(*code) ? length : 0;
}

/* The length of the longest beginning that is UTF-8. */
static size_t valid_length(sn_text text) {
    size_t done = 0, step = 1;
    for (uint32_t code; done < text.length && step > 0; done += step)
        step = get_utf8(text.start + done, text.length - done, &code);
    return done;
}

int sn_text_quoted_length(sn_text text) {
    text.length = text.length < LONGEST_QUOTE ? text.length : LONGEST_QUOTE;
    return (int)valid_length(text);
}

typedef struct encoding {
    size_t unit; /* bytes */
    bool big_endian;
} encoding;

static uint32_t get_unit(const uint8_t *at, encoding form) {
    uint32_t unit = 0;
    for (size_t i = 0; i < form.unit; i++)
        unit = unit << 8 | at[form.big_endian ? i : form.unit - 1 - i];
    return unit;
}

/* Wide text starts with a byte-order mark, or with two ASCII characters. */
static bool has_encoding(sn_bytes bytes, encoding form) {
    if (bytes.size >= form.unit && get_unit(bytes.data, form) == 0xfeff)
        return true;
    if (bytes.size < 2 * form.unit)
        return false;
    uint32_t first = get_unit(bytes.data, form), second = get_unit(bytes.data + form.unit, form);
    return first >= '\t' && first < 0x7f && second >= '\t' && second < 0x7f;
}

static sn_text from_wide(sn_job *job, sn_bytes bytes, encoding form) {
    char *out = sn_alloc(job, bytes.size / form.unit + 1, form.unit == 2 ? 3 : 4);
    size_t length = 0;
    for (size_t i = 0; i + form.unit <= bytes.size; i += form.unit) {
        uint32_t code = get_unit(bytes.data + i, form);
        if (form.unit == 2 && code >> 10 == 0xd800 >> 10 && i + 4 <= bytes.size) {
            uint32_t low = get_unit(bytes.data + i + 2, form);
            if (low >> 10 == 0xdc00 >> 10) {
                code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
                i += 2;
            }
        }
        length += put_utf8(out + length, is_character(code) ? code : REPLACEMENT_CHARACTER);
    }
    return (sn_text){out, length};
}

sn_text sn_text_decode(sn_job *job, sn_bytes bytes) {
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    sn_text text = {(const char *)bytes.data, bytes.size};
    for (size_t i = 0; i < SN_COUNT(wide); i++)
        if (has_encoding(bytes, wide[i])) {
            text = from_wide(job, bytes, wide[i]);
            break;
        }
    while (text.length >= 3 && memcmp(text.start, "\xef\xbb\xbf", 3) == 0)
        text = (sn_text){text.start + 3, text.length - 3};
    return text;
}

static uint32_t from_windows_1252(uint8_t byte) {
    static const uint16_t from_0x80[32] = {
        0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
    return byte >= 0x80 && byte < 0xa0 ? from_0x80[byte - 0x80] : byte;
}

char *sn_text_name(sn_job *job, sn_text text) {
    if (valid_length(text) == text.length)
        return sn_text_copy(job, text);
    char *name = sn_alloc(job, text.length + 1, 3), *out = name;
    for (size_t done = 0; done < text.length;) {
        uint32_t code;
        size_t step = get_utf8(text.start + done, text.length - done, &code);
        out += put_utf8(out, step ? code : from_windows_1252((uint8_t)text.start[done]));
        done += step ? step : 1;
    }
    return name;
}

sn_text sn_text_as_utf8(sn_job *job, sn_text text) {
    return valid_length(text) == text.length ? text : sn_text_of(sn_text_name(job, text));
}

/* What Unicode calls a control character or white space; Python's split() breaks at the latter. */
static bool is_invisible(uint32_t code) {
    return code <= ' ' || (code >= 0x7f && code <= 0xa0) || code == 0x1680 ||
           (code >= 0x2000 && code <= 0x200a) || code == 0x2028 || code == 0x2029 ||
           code == 0x202f || code == 0x205f || code == 0x3000;
}

char *sn_text_word(sn_job *job, const char *name, const char *reserved) {
    char *word = sn_text_name(job, sn_text_of(name && *name ? name : "_")), *out = word;
    for (const char *at = word, *end = word + strlen(word); at < end;) {
        uint32_t code;
        at += get_utf8(at, (size_t)(end - at), &code);
        bool unsafe = is_invisible(code) || (code < 0x80 && strchr(reserved, (int)code));
        out += put_utf8(out, unsafe ? '_' : code);
    }
    *out = '\0';
    return word;
}
