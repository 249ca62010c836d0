#include "io/collada/document.h"

#include "base/limits.h"
#include "io/number.h"

#include <libxml/parser.h>
#include <limits.h>
#include <string.h>

static void free_parser(void *parser) { xmlFreeParserCtxt(parser); }
static void free_document(void *document) { xmlFreeDoc(document); }
static void free_text(void *text) { xmlFree(text); }

static void *checked(sn_job *job, void *made) {
    if (!made)
        sn_fail(job, SINEW_ERROR_MEMORY, "out of memory for XML");
    return made;
}

/* COLLADA has no use for a DTD, whose entities could blow a small file up or name other files. */
static void refuse_dtd(void *parser, __attribute__((unused)) const xmlChar *name,
                       __attribute__((unused)) const xmlChar *public_id,
                       __attribute__((unused)) const xmlChar *system_id) {
    ((xmlParserCtxt *)parser)->_private = parser;
    xmlStopParser(parser);
}

static void check_depth(sn_job *job, const xmlNode *element, int depth) {
    if (depth > SN_MAX_NESTING)
        sn_fail(job, SINEW_ERROR_LIMIT, "line %ld: nested deeper than the limit of %d",
                xmlGetLineNo(element), SN_MAX_NESTING);
    for (const xmlNode *child = element->children; child; child = child->next)
        if (child->type == XML_ELEMENT_NODE)
            check_depth(job, child, depth + 1);
}

xmlNode *sn_xml_parse(sn_job *job, sn_bytes bytes) {
    const int options = XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                        XML_PARSE_NOCDATA | XML_PARSE_BIG_LINES | XML_PARSE_IGNORE_ENC;
    /* Exporters often declare UTF-8 and write their system's code page. */
    const char *text = sn_text_name(job, sn_text_decode(job, bytes));
    text += strspn(text, SN_XML_BLANKS);
    if (strlen(text) > INT_MAX)
        sn_fail(job, SINEW_ERROR_LIMIT, "is beyond libxml2's limit of 2 GiB");
    xmlInitParser();
    xmlParserCtxt *parser = checked(job, xmlNewParserCtxt());
    sn_defer(job, free_parser, parser);
    parser->sax->internalSubset = refuse_dtd;
    xmlDoc *document = xmlCtxtReadMemory(parser, text, (int)strlen(text), NULL, "UTF-8", options);
    if (document)
        sn_defer(job, free_document, document);
    if (parser->_private)
        sn_fail(job, SINEW_ERROR_UNSUPPORTED, "has a DOCTYPE, which sinew does not follow");
    xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
    if (!root) {
        const xmlError *error = xmlCtxtGetLastError(parser);
        const char *cause = error && error->message ? error->message : "there is no element";
        sn_fail(job, SINEW_ERROR_FORMAT, "line %d: broken XML: %.*s", error ? error->line : 1,
                (int)strcspn(cause, "\n"), cause);
    }
    check_depth(job, root, 0);
    return root;
}

sn_bytes sn_xml_print(sn_job *job, const xmlNode *root) {
    xmlChar *text = NULL;
    int size = 0;
    xmlDocDumpMemoryEnc(root->doc, &text, &size, "UTF-8");
    sn_defer(job, free_text, checked(job, text));
    return (sn_bytes){text, (size_t)size};
}

bool sn_xml_is(const xmlNode *element, const char *name) {
    return element && element->type == XML_ELEMENT_NODE &&
           (!name || strcmp((const char *)element->name, name) == 0);
}

xmlNode *sn_xml_child(const xmlNode *parent, const char *name) {
    xmlNode *child = parent ? parent->children : NULL;
    while (child && !sn_xml_is(child, name))
        child = child->next;
    return child;
}

xmlNode *sn_xml_next(const xmlNode *top, const xmlNode *at, const char *name) {
    while (at) {
        xmlNode *next = sn_xml_is(at, NULL) ? at->children : NULL;
        for (; !next && at != top; at = at->parent)
            next = at->next;
        if (sn_xml_is(next, name))
            return next;
        at = next;
    }
    return NULL;
}

static const char *text_among(const xmlNode *children) {
    for (; children; children = children->next)
        if (children->type == XML_TEXT_NODE)
            return (const char *)children->content;
    return NULL;
}

const char *sn_xml_attribute(const xmlNode *element, const char *name) {
    for (const xmlAttr *a = element ? element->properties : NULL; a; a = a->next)
        if (strcmp((const char *)a->name, name) == 0)
            return text_among(a->children);
    return NULL;
}

const char *sn_xml_text(const xmlNode *element) {
    return element ? text_among(element->children) : NULL;
}

float *sn_xml_numbers(sn_job *job, const xmlNode *element, size_t *count) {
    SN_ARRAY(float) values = {0};
    const char *text = sn_xml_text(element);
    double value;
    while (text && (text = sn_parse_number(text + strspn(text, SN_XML_BLANKS), &value))) {
        if (!(fabs(value) <= FLT_MAX))
            sn_fail(job, SINEW_ERROR_FORMAT, "line %ld: a number is too large",
                    xmlGetLineNo(element));
        SN_PUSH(job, values, (float)value);
    }
    *count = values.count;
    return values.items;
}

void sn_xml_list_add(sn_job *job, sn_xml_list *list, xmlNode *element) {
    SN_PUSH(job, *list, element);
}

xmlNode *sn_xml_add(sn_job *job, xmlNode *parent, const char *name, const char *text) {
    return checked(job, xmlNewTextChild(parent, NULL, BAD_CAST name, BAD_CAST text));
}

void sn_xml_add_copy(sn_job *job, xmlNode *parent, xmlNode *original) {
    xmlAddChild(parent, checked(job, xmlDocCopyNode(original, parent->doc, 1)));
}

void sn_xml_set_attribute(sn_job *job, xmlNode *element, const char *name, const char *value) {
    checked(job, xmlSetProp(element, BAD_CAST name, BAD_CAST value));
}

void sn_xml_remove(xmlNode *element) {
    xmlUnlinkNode(element);
    xmlFreeNode(element);
}

void sn_xml_empty(xmlNode *element) {
    while (element->children)
        sn_xml_remove(element->children);
}
