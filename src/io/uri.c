#include "io/uri.h"

#include "io/number.h"
#include "io/text.h"

#include <stdio.h>
#include <string.h>

char *sn_uri_escaped(sn_job *job, const char *name) {
    char *uri = sn_alloc(job, strlen(name) + 1, 3), *end = uri;
    for (; *name; name++) {
        char lower = sn_lower(*name);
        if ((lower >= 'a' && lower <= 'z') || sn_digit(lower) <= 9 || strchr("-._~", lower))
            *end++ = *name;
        else
            end += snprintf(end, sizeof "%00", "%%%02X", (unsigned char)*name);
    }
    return uri;
}

int sn_hex_digit(char c) {
    c = sn_lower(c);
    return sn_digit(c) <= 9 ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
}

char *sn_uri_unescaped(sn_job *job, const char *uri) {
    char *name = sn_alloc(job, strlen(uri) + 1, 1), *end = name;
    for (; *uri; uri++) {
        bool is_escape = *uri == '%' && sn_hex_digit(uri[1]) >= 0 && sn_hex_digit(uri[2]) >= 0;
        int byte = is_escape ? 16 * sn_hex_digit(uri[1]) + sn_hex_digit(uri[2]) : 0;
        *end++ = byte ? (char)byte : *uri;
        uri += byte ? 2 : 0;
    }
    return name;
}
