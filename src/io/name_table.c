#include "io/name_table.h"

#include "io/key_table.h"

struct sn_name_table {
    sn_job *job;
    sn_key_table keys;
    SN_ARRAY(int) numbers;
};

sn_name_table *sn_name_table_create(sn_job *job) {
    sn_name_table *table = SN_NEW(job, sn_name_table, 1);
    table->job = job;
    return table;
}

int sn_name_table_find(const sn_name_table *table, const char *name) {
    uint32_t key = name ? sn_key_find(&table->keys, sn_text_of(name)) : SN_NONE;
    return key == SN_NONE ? -1 : table->numbers.items[key];
}

void sn_name_table_set(sn_name_table *table, const char *name, int number) {
    uint32_t key = sn_key_add(table->job, &table->keys, sn_text_of(name));
    if (key == table->numbers.count)
        SN_PUSH(table->job, table->numbers, number);
    table->numbers.items[key] = number;
}

const char *sn_name_table_claim(sn_name_table *table, const char *name) {
    /* Each name remembers the last suffix tried, so that many of one name take linear time. */
    int suffix = sn_name_table_find(table, name);
    const char *unique = name;
    while (sn_name_table_find(table, unique) >= 0)
        unique = sn_format(table->job, "%s_%d", name, ++suffix);
    sn_name_table_set(table, name, suffix);
    sn_name_table_set(table, unique, 1);
    return unique;
}
