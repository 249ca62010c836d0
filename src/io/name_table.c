#include "io/name_table.h"

#include "io/json_reader.h"

struct sn_name_table {
    sn_job *job;
    json_t *numbers;
};

sn_name_table *sn_name_table_create(sn_job *job) {
    sn_name_table *table = SN_NEW(job, sn_name_table, 1);
    *table = (sn_name_table){job, sn_json_parse(job, (sn_bytes){(const uint8_t *)"{}", 2}).value};
    return table;
}

int sn_name_table_find(const sn_name_table *table, const char *name) {
    const json_t *number = name ? json_object_get(table->numbers, name) : NULL;
    return number ? (int)json_integer_value(number) : -1;
}

void sn_name_table_set(sn_name_table *table, const char *name, int number) {
    sn_json_check_memory(
        table->job, json_object_set_new_nocheck(table->numbers, name, json_integer(number)) == 0);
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
