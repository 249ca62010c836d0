#include "io/collada/xml_writer.h"

#include <libxml/parser.h>
#include <libxml/xmlwriter.h>
#include <string.h>

/* The writer fills a buffer, which is drained outside of it: a failing output unwinds. */
struct sn_xml_writer {
    sn_job *job;
    sn_output *file;
    xmlBuffer *buffer;
    xmlTextWriter *writer;
    bool has_values; /* in the open element */
};

static void check(const sn_xml_writer *xml, int result) {
    if (result < 0)
        sn_fail(xml->job, SINEW_ERROR_MEMORY, "out of memory for XML");
}

static void free_writer(void *object) {
    sn_xml_writer *xml = object;
    xmlFreeTextWriter(xml->writer);
    xmlBufferFree(xml->buffer);
}

sn_xml_writer *sn_xml_begin_document(sn_job *job, sn_output *file) {
    sn_xml_writer *xml = SN_NEW(job, sn_xml_writer, 1);
    xmlInitParser();
    *xml = (sn_xml_writer){job, file, xmlBufferCreate(), NULL, false};
    xml->writer = xml->buffer ? xmlNewTextWriterMemory(xml->buffer, 0) : NULL;
    sn_defer(job, free_writer, xml);
    check(xml, xmlTextWriterSetIndent(xml->writer, 1));
    check(xml, xmlTextWriterStartDocument(xml->writer, "1.0", "UTF-8", NULL));
    return xml;
}

static void drain(sn_xml_writer *xml) {
    check(xml, xmlTextWriterFlush(xml->writer));
    sn_output_bytes(xml->file, xmlBufferContent(xml->buffer), (size_t)xmlBufferLength(xml->buffer));
    xmlBufferEmpty(xml->buffer);
}

void sn_xml_end_document(sn_xml_writer *xml) {
    check(xml, xmlTextWriterEndDocument(xml->writer));
    drain(xml);
}

/* The bytes of a character that XML 1.0 forbids even as a reference; or 0. */
static size_t forbidden_length(const char *text) {
    if (strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0)
        return 3;
    return (unsigned char)*text < ' ' && !strchr("\t\n\r", *text);
}

static xmlChar *allowed(sn_job *job, const char *text) {
    xmlChar *copy = SN_CLONE(job, xmlChar, text, strlen(text) + 1);
    for (size_t i = 0; text[i]; i++)
        memset(copy + i, '_', forbidden_length(text + i));
    return copy;
}

void sn_xml_open(sn_xml_writer *xml, const char *const *words) {
    check(xml, xmlTextWriterStartElement(xml->writer, BAD_CAST * words++));
    for (; *words; words += 2) {
        xmlChar *value = words[1] ? allowed(xml->job, words[1]) : NULL;
        if (value)
            check(xml, xmlTextWriterWriteAttribute(xml->writer, BAD_CAST words[0], value));
        sn_free(xml->job, value);
    }
    xml->has_values = false;
}

void sn_xml_close(sn_xml_writer *xml, int count) {
    while (count-- > 0)
        check(xml, xmlTextWriterEndElement(xml->writer));
}

void sn_xml_text_element(sn_xml_writer *xml, const char *name, const char *text) {
    xmlChar *content = allowed(xml->job, text);
    check(xml, xmlTextWriterWriteElement(xml->writer, BAD_CAST name, content));
    sn_free(xml->job, content);
}

static void begin_value(sn_xml_writer *xml) {
    if (xml->has_values) {
        sn_output_bytes(xml->file, " ", 1);
        return;
    }
    check(xml, xmlTextWriterWriteRaw(xml->writer, BAD_CAST "")); /* ends the start tag */
    drain(xml);
    xml->has_values = true;
}

void sn_xml_floats(sn_xml_writer *xml, const float *values, size_t count) {
    begin_value(xml);
    sn_output_floats(xml->file, values, count);
}

void sn_xml_integer(sn_xml_writer *xml, size_t value) {
    begin_value(xml);
    sn_output_integer(xml->file, (int64_t)value);
}

void sn_xml_word(sn_xml_writer *xml, const char *word) {
    begin_value(xml);
    sn_output_text(xml->file, word);
}

void sn_xml_float_element(sn_xml_writer *xml, const char *name, const float *values, size_t count) {
    SN_OPEN(xml, name);
    sn_xml_floats(xml, values, count);
    sn_xml_close(xml, 1);
}
