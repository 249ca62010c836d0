/* The body of a PLY, OFF or STL file: records of numbers, as lines of text or in binary. */
#ifndef SN_IO_MESH_RECORDS_H
#define SN_IO_MESH_RECORDS_H

#include "io/scanner.h"

typedef enum sn_encoding { SN_ASCII, SN_LITTLE_ENDIAN, SN_BIG_ENDIAN } sn_encoding;

typedef enum sn_scalar {
    SN_INT8,
    SN_UINT8,
    SN_INT16,
    SN_UINT16,
    SN_INT32,
    SN_UINT32,
    SN_FLOAT32,
    SN_FLOAT64
} sn_scalar;

static inline size_t sn_scalar_size(sn_scalar type) {
    return type <= SN_UINT8 ? 1 : type <= SN_UINT16 ? 2 : type <= SN_FLOAT32 ? 4 : 8;
}

typedef struct sn_records {
    sn_scanner text; /* in binary, its `at` and `end` go over the bytes */
    sn_encoding encoding;
    const char *kind; /* of the current record, such as "face", and its number, for messages */
    uint64_t number;
} sn_records;

/* The records from the scanner's place on. `whole` is what it scans, with any zeros at the end. */
sn_records sn_records_from(sn_scanner text, sn_text whole, sn_encoding encoding);

/* Fails unless the rest of the file can hold `count` records, each of `numbers` numbers that take
   `bytes` in binary. That bounds what a header can make a reader allocate. */
void sn_records_check_room(const sn_records *records, const char *kind, uint64_t count,
                           size_t numbers, size_t bytes);

void sn_record_begin(sn_records *records, const char *kind, uint64_t number);
/* In text, a record ends its line. */
void sn_record_end(sn_records *records);
/* Fails if more than padding is left. */
void sn_records_finish(sn_records *records);

/* The next number, which must be finite; or whole; or a count that the file has room for. */
float sn_record_float(sn_records *records, sn_scalar type);
vec3 sn_record_vec3(sn_records *records, sn_scalar type);
int64_t sn_record_integer(sn_records *records, sn_scalar type);
uint32_t sn_record_count(sn_records *records, sn_scalar type);
/* Fails unless `index` is one of `vertex_count` vertices. */
uint32_t sn_record_vertex(const sn_records *records, int64_t index, uint64_t vertex_count);
void sn_record_skip(sn_records *records, sn_scalar type);

/* Names the line or the byte, and the record. */
_Noreturn void sn_record_fail(const sn_records *records, const char *format, ...) SN_PRINTF(2);

#endif
