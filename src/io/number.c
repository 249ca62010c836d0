/* The exact fast path is Clinger's, "How to Read Floating Point Numbers Accurately", 1990. */
#include "io/number.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum {
    MOST_DIGITS = 19,       /* that 64 bits always hold */
    LARGEST_EXACT = 22,     /* power of ten in a double */
    LARGEST_EXPONENT = 400, /* beyond which every mantissa gives zero or infinity */
};

static const double POWERS_OF_TEN[LARGEST_EXACT + 1] = {
    1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
    1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static double times_power_of_ten(double value, int64_t exponent) {
    if (exponent < -LARGEST_EXPONENT || exponent > LARGEST_EXPONENT)
        return exponent < 0 || value == 0 ? 0 : INFINITY;
    for (; exponent < -LARGEST_EXACT; exponent += LARGEST_EXACT)
        value /= POWERS_OF_TEN[LARGEST_EXACT];
    for (; exponent > LARGEST_EXACT; exponent -= LARGEST_EXACT)
        value *= POWERS_OF_TEN[LARGEST_EXACT];
    return exponent < 0 ? value / POWERS_OF_TEN[-exponent] : value * POWERS_OF_TEN[exponent];
}

/* The first significant digits of a long number; raises `exponent` for each one left off. */
static uint64_t leading_digits(const char *at, const char *end, int64_t *exponent) {
    uint64_t digits = 0;
    for (int taken = 0; at < end; at++) {
        if (*at == '.')
            continue;
        if (taken == MOST_DIGITS) {
            ++*exponent;
            continue;
        }
        digits = 10 * digits + sn_digit(*at);
        taken += digits != 0;
    }
    return digits;
}

const char *sn_parse_number(const char *text, double *value) {
    static const double signs[] = {1, -1}; /* a branch on the sign would be a coin toss */
    bool negative = *text == '-';
    const char *first = text + (negative | (*text == '+')), *at = first;
    uint64_t digits = 0;
    int64_t exponent = 0;
    for (; sn_digit(*at) <= 9; at++)
        digits = 10 * digits + sn_digit(*at);
    int64_t count = at - first;
    if (*at == '.') {
        const char *fraction = ++at;
        for (; sn_digit(*at) <= 9; at++)
            digits = 10 * digits + sn_digit(*at);
        exponent = fraction - at;
        count -= exponent;
    }
    if (count == 0)
        return NULL;
    if (count > MOST_DIGITS)
        digits = leading_digits(first, at, &exponent);
    if (*at == 'e' || *at == 'E') {
        int64_t written = 0;
        const char *end = sn_parse_integer(at + 1, &written);
        exponent += written;
        at = end ? end : at;
    }
    bool is_usual = exponent <= 0 && exponent >= -LARGEST_EXACT;
    *value = signs[negative] * (is_usual ? (double)digits / POWERS_OF_TEN[-exponent]
                                         : times_power_of_ten((double)digits, exponent));
    return at;
}

size_t sn_print_integer(char out[SN_NUMBER_ROOM], int64_t value) {
    char reversed[SN_NUMBER_ROOM];
    size_t count = 0, length = 0;
    uint64_t size = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do
        reversed[count++] = (char)('0' + size % 10);
    while ((size /= 10) > 0);
    if (value < 0)
        out[length++] = '-';
    while (count > 0)
        out[length++] = reversed[--count];
    out[length] = '\0';
    return length;
}

/* The fewest digits, times ten to the `exponent`, that round to the positive `value`. Whatever is
   shorter than six digits shows as six with trailing zeros, and nine are always enough. */
static int64_t shortest_digits(float value, int *exponent) {
    int leading = (int)floor(log10((double)value));
    int64_t digits = 0;
    for (int count = 6; count <= 9; count++) {
        *exponent = leading + 1 - count;
        digits = llrint(times_power_of_ten(value, -*exponent));
        /* The margin rules out ties, which readers that round twice would break differently. */
        double back = times_power_of_ten((double)digits, *exponent), margin = 1e-15 * back;
        if ((float)(back - margin) == value && (float)(back + margin) == value)
            break;
    }
    for (; digits % 10 == 0; digits /= 10)
        ++*exponent;
    return digits;
}

size_t sn_print_float(char out[SN_NUMBER_ROOM], float value) {
    if (value == 0 || !isfinite(value))
        return sn_print_integer(out, 0);
    char digits[SN_NUMBER_ROOM], *at = out;
    int exponent;
    int count = (int)sn_print_integer(digits, shortest_digits(fabsf(value), &exponent));
    int whole = count + exponent; /* digits before the point */
    bool scientific = whole < -5 || whole > 9;
    int point = scientific ? 1 : whole;
    if (value < 0)
        *at++ = '-';
    for (int i = point > 0 ? 0 : point - 1; i < count || i < point; i++) {
        if (i == point)
            *at++ = '.';
        *at++ = i >= 0 && i < count ? digits[i] : '0';
    }
    *at = '\0';
    if (scientific) {
        size_t length = sn_print_integer(digits, whole - 1);
        *at++ = 'e';
        at = (char *)memcpy(at, digits, length + 1) + length;
    }
    return (size_t)(at - out);
}
