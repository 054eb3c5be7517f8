/* XML through libxml2, with no network access and no entities of the document's own. */
#ifndef PS_XML_H
#define PS_XML_H

#include "base/text.h"
#include "base/words.h"

#include <libxml/tree.h>

/* Whether the text is XML with this root element. */
bool ps_xml_has_root(const char *start, const char *name);

/* Parses the text, and hands the root element to `use`. */
ps_status ps_xml_read(ps_text *text, ps_status (*use)(xmlNode *root, void *state), void *state);

/* The first element of this name from `node` on, among its siblings; or NULL. */
xmlNode *ps_xml_find(xmlNode *node, const char *name);

#define PS_XML_EACH(child, parent, name)                                                           \
    for (xmlNode * (child) = ps_xml_find((parent)->children, name); (child);                       \
         (child) = ps_xml_find((child)->next, name))

/* The text of an element, or of its child of this name, without blanks around it; or "". */
const char *ps_xml_own_text(const xmlNode *element, char text[PS_NAME_SIZE]);
const char *ps_xml_text(const xmlNode *parent, const char *name, char text[PS_NAME_SIZE]);

/* An attribute's value, or "". */
const char *ps_xml_attribute(const xmlNode *element, const char *name);

/* Places an error in the input at an element. */
static inline ps_status ps_xml_at(const ps_text *text, const xmlNode *element, ps_status status)
{
    if (status == PS_OK)
        return PS_OK;
    long line = xmlGetLineNo(element);
    return ps_at(text->context, text->source->name, line > 0 ? (size_t)line : 0, status);
}

#endif
