/* GEXF, as Gephi and networkx write it. Attributes are declared once for the nodes and once for the
 * edges, and values refer to them by id. */
#include "input/formats.h"
#include "input/xml.h"

#include <string.h>

typedef struct {
    const char *title, *fallback;
} attribute;

typedef struct {
    PS_VECTOR(attribute) list;
    ps_dictionary by_id;
    const char **values; /* of the element at hand */
} declarations;

typedef struct {
    ps_text *text;
    ps_draft *draft;
    declarations of_nodes, of_edges;
    bool two_way; /* by default */
} reader;

enum { MOST_ATTRIBUTES = 1000 };

bool ps_is_gexf(const char *start)
{
    return ps_xml_has_root(start, "gexf");
}

static ps_status declare(const reader *g, declarations *d, const char *id, const char *title,
                         const char *fallback)
{
    ps_arena *scratch = &g->draft->scratch;
    attribute fresh = {*title ? title : id, ps_format(scratch, "%s", fallback)};
    if (d->list.count == MOST_ATTRIBUTES)
        return ps_reject(g->draft->context, "the attributes exceed the limit of %d",
                         MOST_ATTRIBUTES);
    if (!fresh.fallback || !ps_dictionary_put(scratch, &d->by_id, id, (uint32_t)d->list.count) ||
        !PS_PUSH(scratch, d->list, fresh))
        return ps_out_of_memory(g->draft->context);
    return PS_OK;
}

static ps_status read_declarations(reader *g, const xmlNode *graph)
{
    PS_XML_EACH (group, graph, "attributes") {
        bool of_edges = strcmp(ps_xml_attribute(group, "class"), "edge") == 0;
        PS_XML_EACH (element, group, "attribute") {
            char text[PS_NAME_SIZE];
            ps_status status =
                declare(g, of_edges ? &g->of_edges : &g->of_nodes, ps_xml_attribute(element, "id"),
                        ps_xml_attribute(element, "title"), ps_xml_text(element, "default", text));
            PS_TRY(ps_xml_at(g->text, element, status));
        }
    }
    PS_NEW(&g->draft->scratch, g->of_nodes.values, MOST_ATTRIBUTES);
    PS_NEW(&g->draft->scratch, g->of_edges.values, MOST_ATTRIBUTES);
    return ps_arena_check(&g->draft->scratch, g->draft->context);
}

/* Version 1.0 has "id" in place of "for". An attribute that is not declared, as Gephi 0.7 leaves
 * the weight, has its id as its title. */
static ps_status gather_values(const reader *g, declarations *d, const xmlNode *element)
{
    for (size_t i = 0; i < d->list.count; i++)
        d->values[i] = d->list.items[i].fallback;
    PS_XML_EACH (group, element, "attvalues") {
        PS_XML_EACH (value, group, "attvalue") {
            const char *id = ps_xml_attribute(value, "for");
            id = *id ? id : ps_xml_attribute(value, "id");
            if (ps_dictionary_find(&d->by_id, id) == PS_NONE)
                PS_TRY(declare(g, d, id, "", ""));
            d->values[ps_dictionary_find(&d->by_id, id)] = ps_xml_attribute(value, "value");
        }
    }
    return PS_OK;
}

static ps_status take_node(reader *g, const xmlNode *element)
{
    declarations *d = &g->of_nodes;
    const xmlNode *position = ps_xml_find(element->children, "position");
    uint32_t node = (uint32_t)g->draft->nodes.count;
    if (ps_xml_find(element->children, "nodes"))
        return ps_reject(g->draft->context, "a node holds a graph; ungroup the nodes");
    PS_TRY(ps_draft_node(g->draft, ps_xml_attribute(element, "id")));
    if (position)
        ps_draft_place(g->draft, node, ps_xml_attribute(position, "x"),
                       ps_xml_attribute(position, "y"));
    PS_TRY(gather_values(g, d, element));
    for (int rank = 1; rank <= PS_NODE_ATTRIBUTE_RANKS; rank++)
        for (size_t i = 0; i < d->list.count; i++)
            if (ps_node_attribute_rank(d->list.items[i].title) == rank)
                PS_TRY(ps_draft_node_attribute(g->draft, node, rank, d->values[i]));
    return ps_draft_label(g->draft, node, ps_xml_attribute(element, "label"));
}

/* A "mutual" edge goes both ways too. */
static ps_status take_edge(reader *g, const xmlNode *element)
{
    declarations *d = &g->of_edges;
    const char *type = ps_xml_attribute(element, "type");
    PS_TRY(ps_draft_join(g->draft, ps_xml_attribute(element, "source"),
                         ps_xml_attribute(element, "target"),
                         *type ? !ps_is_keyword(type, "directed") : g->two_way));
    PS_TRY(ps_draft_attribute(g->draft, "weight", ps_xml_attribute(element, "weight")));
    PS_TRY(ps_draft_attribute(g->draft, "label", ps_xml_attribute(element, "label")));
    PS_TRY(gather_values(g, d, element));
    for (size_t i = 0; i < d->list.count; i++)
        PS_TRY(ps_draft_attribute(g->draft, d->list.items[i].title, d->values[i]));
    return PS_OK;
}

static ps_status read_graph(xmlNode *root, void *state)
{
    reader *g = state;
    const xmlNode *graph = ps_xml_find(root->children, "graph");
    if (!graph)
        return ps_text_reject(g->text, "there is no <graph> in this GEXF");
    if (ps_is_keyword(ps_xml_attribute(graph, "mode"), "dynamic"))
        ps_warn(g->draft->context,
                "%s: the graph changes over time; all its edges count, with their last values",
                g->text->source->name);
    g->two_way = !ps_is_keyword(ps_xml_attribute(graph, "defaultedgetype"), "directed");
    PS_TRY(read_declarations(g, graph));
    PS_XML_EACH (nodes, graph, "nodes")
        PS_XML_EACH (node, nodes, "node")
            PS_TRY(ps_xml_at(g->text, node, take_node(g, node)));
    PS_XML_EACH (edges, graph, "edges")
        PS_XML_EACH (edge, edges, "edge")
            PS_TRY(ps_xml_at(g->text, edge, take_edge(g, edge)));
    return PS_OK;
}

ps_status ps_read_gexf(ps_text *text, ps_draft *draft)
{
    return ps_xml_read(text, read_graph, &(reader){.text = text, .draft = draft});
}
