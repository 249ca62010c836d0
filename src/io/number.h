/* Decimal numbers, quickly and whatever the locale. */
#ifndef SN_IO_NUMBER_H
#define SN_IO_NUMBER_H

#include <stddef.h>
#include <stdint.h>

enum { SN_NUMBER_ROOM = 24 }; /* bytes for any printed number and its NUL */

static inline unsigned sn_digit(char c) { return (unsigned)(c - '0'); /* above 9: no digit */ }

/* Reads a number such as "-1.5e3", ".5" or "+2." and returns its end, or NULL if there is none.
   Correctly rounded up to 15 digits and 22 decimal places, and within a few parts in 1e16 beyond.
   Too large a number gives infinity; "nan" and "inf" are no numbers. */
const char *sn_parse_number(const char *text, double *value);

/* Likewise for a whole number. One of more than 18 digits gives 1e18, with its sign. */
static inline const char *sn_parse_integer(const char *text, int64_t *value) {
    const char *first = text + (*text == '-' || *text == '+'), *at = first;
    uint64_t size = 0;
    for (; sn_digit(*at) <= 9; at++)
        size = 10 * size + sn_digit(*at);
    if (at == first)
        return NULL;
    size = at - first > 18 ? 1000000000000000000 : size;
    *value = *text == '-' ? -(int64_t)size : (int64_t)size;
    return at;
}

/* The shortest text that reads back as `value`, valid in JSON too; 0 for one that is not finite.
   Both terminate the text and return its length. */
size_t sn_print_float(char out[SN_NUMBER_ROOM], float value);
size_t sn_print_integer(char out[SN_NUMBER_ROOM], int64_t value);

#endif
