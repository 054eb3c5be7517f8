#include "input/topology/yed.h"

#include <stdlib.h>
#include <string.h>

/* The element in this data, such as a ShapeNode, that has a child of this name; or NULL. */
static xmlNode *drawing_with(const xmlNode *data, const char *child)
{
    xmlNode *drawing = xmlFirstElementChild((xmlNode *)data);
    return drawing && ps_xml_find(drawing->children, child) ? drawing : NULL;
}

/* The first label that has text, on one line; or "". The drawing may be NULL. */
static const char *label_of(const xmlNode *drawing, const char *name, char label[PS_NAME_SIZE])
{
    if (!drawing)
        return "";
    PS_XML_EACH (element, drawing, name) {
        if (*ps_xml_own_text(element, label) == '\0')
            continue;
        for (char *end = label; (end = strchr(end, '\n'));)
            *end = ' ';
        return label;
    }
    return "";
}

static double measure(const xmlNode *geometry, const char *name)
{
    double value = strtod(ps_xml_attribute(geometry, name), NULL);
    return value > -1e30 && value < 1e30 ? value : 0;
}

ps_status ps_take_yed_node(const xmlNode *node, ps_draft *draft)
{
    uint32_t last = (uint32_t)draft->nodes.count - 1;
    ps_node *drawn = &draft->nodes.items[last];
    PS_XML_EACH (data, node, "data") {
        char label[PS_NAME_SIZE];
        const xmlNode *drawing = drawing_with(data, "Geometry");
        if (drawing) { /* it has the top left corner, and y goes down */
            const xmlNode *box = ps_xml_find(drawing->children, "Geometry");
            drawn->x = (float)(measure(box, "x") + measure(box, "width") / 2);
            drawn->y = (float)-(measure(box, "y") + measure(box, "height") / 2);
        }
        if (*label_of(drawing_with(data, "NodeLabel"), "NodeLabel", label) != '\0') {
            PS_TRY(ps_draft_label(draft, last, label));
            drawn->is_named_by_drawing = true;
        }
    }
    return PS_OK;
}

bool ps_has_other_arrows(const xmlNode *edge)
{
    PS_XML_EACH (data, edge, "data") {
        const xmlNode *drawing = drawing_with(data, "Arrows");
        const xmlNode *arrows = drawing ? ps_xml_find(drawing->children, "Arrows") : NULL;
        if (arrows)
            return !ps_is_keyword(ps_xml_attribute(arrows, "source"), "none|") ||
                   ps_is_keyword(ps_xml_attribute(arrows, "target"), "none");
    }
    return false;
}

ps_status ps_unwrap_yed_edge(xmlNode *edge, ps_context *context)
{
    PS_XML_EACH (data, edge, "data") {
        char text[PS_NAME_SIZE];
        xmlNode *drawing = drawing_with(data, "EdgeLabel");
        if (!drawing)
            continue;
        xmlNode *label =
            xmlNewDocText(edge->doc, (const xmlChar *)label_of(drawing, "EdgeLabel", text));
        if (!label)
            return ps_out_of_memory(context);
        xmlFreeNode(xmlReplaceNode(drawing, label));
    }
    return PS_OK;
}
