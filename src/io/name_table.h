/* Numbers by name, for formats that refer to things by their names. */
#ifndef SN_IO_NAME_TABLE_H
#define SN_IO_NAME_TABLE_H

#include "base/job.h"

/* In scratch memory. */
typedef struct sn_name_table sn_name_table;

sn_name_table *sn_name_table_create(sn_job *job);
/* -1 if the name, which may be NULL, is not there. */
int sn_name_table_find(const sn_name_table *table, const char *name);
/* Replaces any number that the name had. */
void sn_name_table_set(sn_name_table *table, const char *name, int number);
/* Enters and returns the name, or if that is taken, the first of name_2, name_3... that is not.
   A table that is filled by this call holds no numbers. */
const char *sn_name_table_claim(sn_name_table *table, const char *name);

#endif
