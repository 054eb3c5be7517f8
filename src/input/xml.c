#include "input/xml.h"

#include "base/parser_guard.h"
#include "base/words.h"

#include <errno.h>
#include <libxml/parser.h>
#include <string.h>

bool ps_xml_has_root(const char *start, const char *name)
{
    if (*start != '<')
        return false;
    while (start && (start[1] == '?' || start[1] == '!')) {
        start = ps_starts_with(start, "<!--") ? strstr(start, "-->") : start + 1;
        start = start ? strchr(start, '<') : NULL;
    }
    if (!start)
        return false;
    size_t length = strcspn(start + 1, " \t\n/>"), prefix = strcspn(start + 1, ":") + 1;
    prefix = prefix <= length ? prefix : 0;
    return length - prefix == strlen(name) && ps_starts_with(start + 1 + prefix, name);
}

typedef struct {
    ps_text *text;
    ps_status status; /* of the first error: later ones mislead */
} complaint;

/* Older versions of libxml2 have one code for a failed allocation and for some of their own limits.
 * Newer ones name the limit, but with advice that only a programmer can follow. */
static void on_error(void *state, xmlError *error)
{
    complaint *first = state;
    if (first->status != PS_OK)
        return;
    ps_context *context = first->text->context;
    size_t line = error->line > 0 ? (size_t)error->line : 0;
    if ((error->code == XML_ERR_NO_MEMORY && errno != ENOMEM) ||
        (error->message && strstr(error->message, "Text node too long"))) {
        first->text->line = line;
        first->status = ps_text_reject(
            first->text, "an element's text, or all names together, exceed XML's limit of 10 MB");
    } else if (error->code == XML_ERR_NO_MEMORY || !error->message) {
        first->status = ps_out_of_memory(context);
    } else if (error->level == XML_ERR_FATAL) {
        first->text->line = line;
        first->status = ps_text_reject(first->text, "broken XML: %.*s",
                                       (int)strcspn(error->message, "\n"), error->message);
    }
}

ps_status ps_xml_read(ps_text *text, ps_status (*use)(xmlNode *root, void *state), void *state)
{
    const char *whole;
    PS_TRY(ps_text_peek(text, SIZE_MAX, &whole));
    if (strstr(whole, "<!ENTITY"))
        return ps_text_reject(text, "XML entities may not be declared; write their text in place");
    whole += strspn(whole, " \t\n");
    size_t size = strlen(whole);
    if (size == 0) /* libxml2 would give neither a document nor an error */
        return ps_text_reject(text, "the file is empty");
    if (size > PS_MAX_TEXT)
        return ps_text_reject(text, "the text exceeds the limit of 1 GiB");

    complaint first = {text, PS_OK};
    ps_enter_parser();
    xmlInitParser();
    xmlStructuredErrorFunc hosts_handler = xmlStructuredError;
    void *hosts_state = xmlStructuredErrorContext;
    xmlSetStructuredErrorFunc(&first, (xmlStructuredErrorFunc)on_error);
    xmlDoc *document = xmlReadMemory(whole, (int)size, NULL, "UTF-8",
                                     XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES |
                                         XML_PARSE_NOBLANKS | XML_PARSE_NOCDATA);
    ps_leave_parser();
    ps_status status = first.status;
    if (status == PS_OK) {
        xmlNode *root = document ? xmlDocGetRootElement(document) : NULL;
        status = root ? use(root, state) : ps_out_of_memory(text->context);
    }
    xmlFreeDoc(document);
    xmlSetStructuredErrorFunc(hosts_state, hosts_handler);
    return status == PS_OK ? first.status : status;
}

xmlNode *ps_xml_find(xmlNode *node, const char *name)
{
    while (node && (node->type != XML_ELEMENT_NODE || strcmp((const char *)node->name, name) != 0))
        node = node->next;
    return node;
}

const char *ps_xml_own_text(const xmlNode *element, char text[PS_NAME_SIZE])
{
    const xmlNode *child = element ? element->children : NULL;
    while (child && child->type != XML_TEXT_NODE)
        child = child->next;
    return child && ps_normalize((const char *)child->content, text) ? text : "";
}

const char *ps_xml_text(const xmlNode *parent, const char *name, char text[PS_NAME_SIZE])
{
    return ps_xml_own_text(parent ? ps_xml_find(parent->children, name) : NULL, text);
}

const char *ps_xml_attribute(const xmlNode *element, const char *name)
{
    for (const xmlAttr *attribute = element->properties; attribute; attribute = attribute->next)
        if (strcmp((const char *)attribute->name, name) == 0 && attribute->children &&
            attribute->children->content)
            return (const char *)attribute->children->content;
    return "";
}
