#include "io/mesh/records.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

enum { PROGRESS_RECORDS = 1 << 17 };

sn_records sn_records_from(sn_scanner text, sn_text whole, sn_encoding encoding) {
    if (encoding != SN_ASCII)
        text.end = whole.start + whole.length;
    return (sn_records){text, encoding, "header", 0};
}

static size_t bytes_left(const sn_records *records) {
    return (size_t)(records->text.end - records->text.at);
}

void sn_record_fail(const sn_records *records, const char *format, ...) {
    sinew_error cause;
    va_list values;
    va_start(values, format);
    vsnprintf(cause.message, sizeof cause.message, format, values);
    va_end(values);
    const sn_scanner *text = &records->text;
    bool is_text = records->encoding == SN_ASCII;
    sn_fail(text->job, SINEW_ERROR_FORMAT, "%s %zu, %s %ju: %s", is_text ? "line" : "byte",
            is_text ? sn_scan_line_number(text) : (size_t)(text->at - text->start), records->kind,
            (uintmax_t)records->number, cause.message);
}

void sn_records_check_room(const sn_records *records, const char *kind, uint64_t count,
                           size_t numbers, size_t bytes) {
    size_t least = records->encoding == SN_ASCII ? 2 * numbers : bytes;
    size_t room = bytes_left(records) + (records->encoding == SN_ASCII);
    if (least > 0 && count > room / least)
        sn_fail(records->text.job, SINEW_ERROR_FORMAT,
                "the header's %s count is %ju, but only %zu bytes follow byte %zu; is the file cut "
                "off?",
                kind, (uintmax_t)count, bytes_left(records),
                (size_t)(records->text.at - records->text.start));
}

void sn_record_begin(sn_records *records, const char *kind, uint64_t number) {
    sn_scanner *text = &records->text;
    records->kind = kind;
    records->number = number;
    if (number % PROGRESS_RECORDS == PROGRESS_RECORDS - 1)
        sn_progress(text->job, "read",
                    (float)(text->at - text->start) / (float)(text->end - text->start));
}

void sn_record_end(sn_records *records) {
    if (records->encoding == SN_ASCII && sn_scan_has_word(&records->text))
        sn_record_fail(records,
                       "the line has more numbers than the header says; is a count wrong?");
}

void sn_records_finish(sn_records *records) {
    sn_scanner *text = &records->text;
    if (records->encoding == SN_ASCII)
        sn_scan_skip_space(text);
    while (text->at < text->end && (*text->at == '\0' || *text->at == '\n' || *text->at == '\r'))
        text->at++;
    if (text->at < text->end)
        sn_record_fail(records,
                       "this should be the last, but %zu more bytes follow; is a count wrong?",
                       bytes_left(records));
}

/* A long record may go on in the next line. */
static sn_scanner *next_in_text(sn_records *records) {
    if (!sn_scan_skip_space(&records->text))
        sn_record_fail(records, "the file is cut off, or its header counts too many");
    return &records->text;
}

static uint64_t next_bits(sn_records *records, size_t size) {
    if (bytes_left(records) < size)
        sn_record_fail(records, "the file is cut off, or its header counts too many");
    const uint8_t *bytes = (const uint8_t *)records->text.at;
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | bytes[records->encoding == SN_BIG_ENDIAN ? i : size - 1 - i];
    records->text.at += size;
    return bits;
}

static double next_in_binary(sn_records *records, sn_scalar type) {
    union {
        uint32_t narrow_bits;
        uint64_t wide_bits;
        float narrow;
        double wide;
    } number;
    switch (type) {
    case SN_INT8:
        return (int8_t)next_bits(records, 1);
    case SN_UINT8:
        return (uint8_t)next_bits(records, 1);
    case SN_INT16:
        return (int16_t)next_bits(records, 2);
    case SN_UINT16:
        return (uint16_t)next_bits(records, 2);
    case SN_INT32:
        return (int32_t)next_bits(records, 4);
    case SN_UINT32:
        return (uint32_t)next_bits(records, 4);
    case SN_FLOAT32:
        number.narrow_bits = (uint32_t)next_bits(records, 4);
        return number.narrow;
    default:
        number.wide_bits = next_bits(records, 8);
        return number.wide;
    }
}

float sn_record_float(sn_records *records, sn_scalar type) {
    if (records->encoding == SN_ASCII)
        return sn_scan_float(next_in_text(records), "a number");
    double value = next_in_binary(records, type);
    if (!(fabs(value) <= FLT_MAX))
        sn_record_fail(records, "a value is %s",
                       isfinite(value) ? "too large" : "not a finite number");
    return (float)value;
}

vec3 sn_record_vec3(sn_records *records, sn_scalar type) {
    float x = sn_record_float(records, type), y = sn_record_float(records, type);
    return (vec3){x, y, sn_record_float(records, type)};
}

int64_t sn_record_integer(sn_records *records, sn_scalar type) {
    if (records->encoding == SN_ASCII && type < SN_FLOAT32)
        return sn_scan_integer(next_in_text(records), "a whole number");
    double value = records->encoding == SN_ASCII ? sn_scan_double(next_in_text(records), "a number")
                                                 : next_in_binary(records, type);
    if (!(fabs(value) <= UINT32_MAX) || value != (double)(int64_t)value)
        sn_record_fail(records, "a count or an index is not a whole number");
    return (int64_t)value;
}

uint32_t sn_record_count(sn_records *records, sn_scalar type) {
    int64_t count = sn_record_integer(records, type);
    if (count < 0 || (uint64_t)count > bytes_left(records))
        sn_record_fail(records,
                       "a count of %jd does not fit in the rest of the file; is it cut off?",
                       (intmax_t)count);
    return (uint32_t)count;
}

uint32_t sn_record_vertex(const sn_records *records, int64_t index, uint64_t vertex_count) {
    if (index < 0 || (uint64_t)index >= vertex_count)
        sn_record_fail(records, "there is no vertex %jd: the file has %ju, counted from 0",
                       (intmax_t)index, (uintmax_t)vertex_count);
    return (uint32_t)index;
}

void sn_record_skip(sn_records *records, sn_scalar type) {
    if (records->encoding == SN_ASCII)
        sn_scan_word(next_in_text(records));
    else
        next_bits(records, sn_scalar_size(type));
}
