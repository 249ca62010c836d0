/* Numbers keys, such as names, in the order in which they first appear. */
#ifndef SN_IO_KEY_TABLE_H
#define SN_IO_KEY_TABLE_H

#include "io/text.h"

/* Empty when zeroed. */
typedef struct sn_key_table {
    uint32_t count;
    size_t slot_count;
    uint32_t *slots; /* a key's number plus one, or 0 */
    size_t *ends;    /* of each key in `bytes` */
    char *bytes;
    size_t byte_room;
} sn_key_table;

/* The key's number. A new key is copied, and gets the table's previous count. */
uint32_t sn_key_add(sn_job *job, sn_key_table *table, sn_text key);
/* SN_NONE if it was never added. */
uint32_t sn_key_find(const sn_key_table *table, sn_text key);
/* Valid until the next key is added. */
sn_text sn_key_at(const sn_key_table *table, uint32_t number);
void sn_key_table_free(sn_job *job, sn_key_table *table);

#endif
