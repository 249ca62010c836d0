/* libxml2's writer on an output, failing the job on any error. Bulk numbers bypass it. */
#ifndef SN_IO_COLLADA_XML_WRITER_H
#define SN_IO_COLLADA_XML_WRITER_H

#include "io/output.h"

typedef struct sn_xml_writer sn_xml_writer;

sn_xml_writer *sn_xml_begin_document(sn_job *job, sn_output *file);
void sn_xml_end_document(sn_xml_writer *xml);

/* `words` is the element's name, then pairs of attribute and value, then NULL. An attribute whose
   value is NULL is left out. Characters that XML cannot hold become '_'. */
void sn_xml_open(sn_xml_writer *xml, const char *const *words);
#define SN_OPEN(xml, ...) sn_xml_open(xml, (const char *const[]){__VA_ARGS__, NULL})
void sn_xml_close(sn_xml_writer *xml, int count);
#define SN_LEAF(xml, ...) (SN_OPEN(xml, __VA_ARGS__), sn_xml_close(xml, 1))

void sn_xml_text_element(sn_xml_writer *xml, const char *name, const char *text);
void sn_xml_float_element(sn_xml_writer *xml, const char *name, const float *values, size_t count);

/* These add to the open element's list of values. A word needs no escapes. */
void sn_xml_floats(sn_xml_writer *xml, const float *values, size_t count);
void sn_xml_integer(sn_xml_writer *xml, size_t value);
void sn_xml_word(sn_xml_writer *xml, const char *word);

#endif
