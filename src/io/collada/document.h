/* A COLLADA document in libxml2's tree, to be read and rewritten before assimp sees it. */
#ifndef SN_IO_COLLADA_DOCUMENT_H
#define SN_IO_COLLADA_DOCUMENT_H

#include "io/assimp/import.h"

#include <libxml/tree.h>

#define SN_XML_BLANKS " \t\r\n"

/* The root element. The tree is freed with the job's scratch memory. Nothing else is opened. */
xmlNode *sn_xml_parse(sn_job *job, sn_bytes bytes);
sn_bytes sn_xml_print(sn_job *job, const xmlNode *root);

/* All of these accept NULL for an element. */
bool sn_xml_is(const xmlNode *element, const char *name);
xmlNode *sn_xml_child(const xmlNode *parent, const char *name);
/* The element of that name (NULL: any) that follows `at` in the document, below `top`. */
xmlNode *sn_xml_next(const xmlNode *top, const xmlNode *at, const char *name);
/* These two point into the tree. NULL if there is none. */
const char *sn_xml_attribute(const xmlNode *element, const char *name);
const char *sn_xml_text(const xmlNode *element);

/* The numbers that the element's text starts with, in scratch memory. */
float *sn_xml_numbers(sn_job *job, const xmlNode *element, size_t *count);

#define SN_XML_EACH(element, top, name) \
    for (xmlNode * (element) = sn_xml_next(top, top, name); element; \
         (element) = sn_xml_next(top, element, name))

typedef SN_ARRAY(void *) sn_xml_list; /* of elements */
void sn_xml_list_add(sn_job *job, sn_xml_list *list, xmlNode *element);

/* `text` may be NULL. */
xmlNode *sn_xml_add(sn_job *job, xmlNode *parent, const char *name, const char *text);
void sn_xml_add_copy(sn_job *job, xmlNode *parent, xmlNode *original);
void sn_xml_set_attribute(sn_job *job, xmlNode *element, const char *name, const char *value);
void sn_xml_remove(xmlNode *element);
void sn_xml_empty(xmlNode *element);

/* From sinew's extra, the name attribute or the id; a copy in scratch memory. */
const char *sn_collada_name(sn_job *job, const xmlNode *element);
/* Numbers each geometry's vertices for assimp, and moves the morphs into the notes' labels. */
void sn_collada_note_vertices(sn_job *job, xmlNode *root, sn_import_notes *notes);
/* Leaves one <animation> with channels for each set that a clip plays, named by a number. */
void sn_collada_group_clips(sn_job *job, xmlNode *root, sn_import_notes *notes);

#endif
